"""The overlaps and the resolution that pictures reach, on lanes and pictures that are laid out by hand."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
from builders import ORIGIN
from hills import over, write_ground
from surveys import SURVEYOR, area, line, survey

from uav_surveillance_planner import Plan, Pose, Route, Scan, Segment, Visit
from uav_surveillance_planner.review.live.scan_sightings import ScanSightings
from uav_surveillance_planner.review.recording import Samples
from uav_surveillance_planner.review.scans import cells
from uav_surveillance_planner.review.scans.coverage import covered_by
from uav_surveillance_planner.review.scans.frames import FlightPictures, PictureFrames
from uav_surveillance_planner.values.extent import Plot

# From 110 m, a picture is 129.25 m wide and 85.8 m long.
HEIGHT = 110.0
WIDTH = HEIGHT * 23.5 / 20
LENGTH = HEIGHT * 15.6 / 20
SPACING = 0.3 * WIDTH
STEP = 0.25 * LENGTH
LANES = 8
EAST = 400.0
NORTH = LANES * SPACING
BOX = [(0, 0), (EAST, 0), (EAST, NORTH), (0, NORTH)]
SHARP = HEIGHT * SURVEYOR.camera.pixel_angle


@pytest.fixture(autouse=True)
def few_cells(monkeypatch):
    monkeypatch.setattr(cells, "_USUAL_CELLS", 5000)


def field(corners=BOX, overlap=(0.75, 0.7), **more):
    return area("field", corners, overlap=overlap, **more)


def lane(number, first=0.0, last=EAST):
    scan = Scan(0.0, [Segment(0.0, last - first)], (-SPACING / 2 - 0.05, SPACING / 2 + 0.05))
    return Visit("field", Pose(first, (number + 0.5) * SPACING, 0.0), None, (), scan)


def flown(aim, visits=None, *, skip=(), every=1, z=HEIGHT, pitch=0.0, crab=0.0, mission=None):
    """Return a flight that triggers by distance from the start of each lane, and so stops short of its end."""
    visits = visits or [lane(number) for number in range(LANES)]
    route = Route(0.0, 0.0, [], visits, start_z=visits[0].pose.z)
    plan = Plan(mission or survey(aim, origin=ORIGIN, tracking_margin=15), [route])
    rows = [
        complex(visit.pose.x, visit.pose.y) + np.arange(0, visit.scan.length, STEP * every)
        for number, visit in enumerate(visits)
        if number not in skip
    ]
    places = np.concatenate(rows)
    none = np.zeros(len(places))
    pitches = pitch * (-1.0) ** np.arange(len(places))
    boresights = np.column_stack([np.sin(pitches), none, -np.cos(pitches)])
    return FlightPictures(plan, PictureFrames(np.arange(len(places)), places, none + z, none, boresights, none + crab))


def quality_of(aim, *visits, **flying):
    return covered_by(flown(aim, *visits, **flying), aim).quality


@pytest.mark.parametrize("crab", [0.0, math.radians(15)])
def test_a_perfect_flight_has_its_overlaps_up_to_the_edge(crab):
    quality = quality_of(field(), crab=crab)
    assert quality.share == 1
    assert (quality.least_forward_overlap, quality.least_side_overlap) == pytest.approx((0.75, 0.7))
    # Four pictures along a lane, of three lanes.
    assert quality.pictures == 12
    assert quality.resolution == pytest.approx(SHARP)


def test_two_frames_in_three_lost_cover_the_ground_and_fail():
    found = covered_by(replace(flown(field(), every=3), triggers=168), field())
    assert found.share > 0.95
    assert found.quality.share == 0
    assert found.quality.forward_overlap == pytest.approx(0.25)
    assert found.quality.causes == (
        "the log has 168 triggers but 56 pictures",
        "the pictures are 64 m apart, and the overlap needs 21 m",
    )


@pytest.mark.parametrize("missing", [0, 3])
def test_a_missing_lane_is_all_that_is_left_and_mends_the_map(missing):
    first = flown(field(), skip=[missing])
    found = covered_by(first, field())
    assert found.share == 1
    assert found.quality.share < 0.95
    assert found.quality.causes == ("there is no picture from 1 of its 8 scans",)
    (left,) = found.left
    assert left.bounds == pytest.approx((0, missing * SPACING, EAST, (missing + 1) * SPACING), abs=0.1)
    assert covered_by(first, field(), [flown(field(), [lane(missing)])]).quality.share == 1


def test_the_side_overlap_is_that_of_the_lanes_on_either_side():
    places = quality_of(field(), skip=[3]).places
    in_the_middle = np.abs(places.points - complex(200, 3.5 * SPACING)).argmin()
    assert places.side_overlap[in_the_middle] == pytest.approx(0.4)


def test_the_plots_that_are_thin_are_named():
    south = Plot("south", shapely.box(0, 0, EAST, NORTH / 2).exterior.coords[:])
    north = Plot("north", shapely.box(0, NORTH / 2, EAST, NORTH).exterior.coords[:])
    assert quality_of(field(plots=[south, north]), skip=[6]).thin_plots == ("north",)


def test_a_small_plot_fails_by_itself():
    corner = Plot("corner", shapely.box(0, 0, 20, 20).exterior.coords[:])
    aim = field(plots=[corner])
    found = covered_by(flown(aim, [lane(0, first=40), *map(lane, range(1, LANES))]), aim)
    assert found.quality.share > 0.99
    assert found.quality.failed_plots == ("corner",)


def test_lanes_are_no_neighbours_across_a_notch():
    notch = shapely.box(100, 3 * SPACING, EAST, 4 * SPACING)
    aim = field(shapely.Polygon(BOX).difference(notch).exterior.coords[:])
    visits = [lane(number, last=100 if number == 3 else EAST) for number in range(LANES)]
    assert quality_of(aim, visits).share == 1


def test_two_scans_in_one_line_are_no_pair_across_a_notch():
    aim = field(shapely.Polygon(BOX).difference(shapely.box(150, SPACING, 210, NORTH)).exterior.coords[:])
    halves = [half for number in range(1, LANES) for half in (lane(number, last=150), lane(number, first=210))]
    assert quality_of(aim, [lane(0), *halves]).share == 1


@pytest.mark.parametrize("width", [None, 30])
def test_one_lane_has_no_side_overlap_to_lack(width):
    aim = line("field", [(0, SPACING / 2), (EAST, SPACING / 2)], overlap=(0.75, 0.7), width=width)
    quality = quality_of(aim, [lane(0)])
    assert (quality.share, quality.side_overlap) == (1, None)
    assert quality_of(aim, [lane(0)], every=2).share == 0


def test_the_default_overlap_is_judged_by_its_gaps_alone():
    found = covered_by(flown(field(overlap=(0.2, 0)), every=3.7, skip=[3]), field(overlap=(0.2, 0)))
    assert found.quality.forward_overlap == pytest.approx(0.075)
    assert found.quality.share == found.share > 0.99


def test_pitching_shows_between_two_pictures_but_leaves_a_place_in_as_many():
    quality = quality_of(field(), pitch=math.radians(3))
    assert quality.least_pair_overlap == pytest.approx(0.75 - 2 * HEIGHT * math.tan(math.radians(3)) / LENGTH)
    assert quality.forward_overlap == pytest.approx(0.75, abs=0.01)


def test_a_map_may_be_flown_a_little_too_high():
    aim = field(resolution=SHARP)
    assert quality_of(aim, z=HEIGHT + 5).share == 1
    quality = quality_of(aim, z=HEIGHT + 11)
    assert (quality.share, quality.coarse, quality.is_mostly_coarse) == (0, 1, True)
    assert quality.shortfalls == ("the resolution is about 2.37 cm/px, not 2.15, on 100% of it",)
    assert quality.causes == ("the aircraft was up to 11 m above its planned height",)


def test_a_rise_in_the_ground_thins_the_overlap(tmp_path):
    ground = write_ground(tmp_path / "step.tif", lambda x, y: 400 + 30 * (x > 210) + 0 * y, half=1000)
    visits = [replace(lane(number), pose=replace(lane(number).pose, z=510.0)) for number in range(LANES)]
    mission = over(ground, field(), vehicle=replace(SURVEYOR, climb_rate=3, sink_rate=3))
    places = quality_of(field(), visits, z=510.0, mission=mission).places
    low, high = (np.abs(places.points - complex(x, NORTH / 2)).argmin() for x in (100, 300))
    assert places.forward_overlap[[low, high]] == pytest.approx([0.75, 1 - 0.25 * 110 / 80])
    assert places.side_overlap[[low, high]] == pytest.approx([0.7, 1 - 0.3 * 110 / 80])


def test_a_live_aircraft_does_not_fly_a_lane_from_the_one_beside_it():
    mission = survey(field(), tracking_margin=40, start=lane(0).pose)
    sightings = ScanSightings(Plan(mission, [Route(0.0, 0.0, [], [lane(0)])]))
    x = np.arange(-100.0, EAST + 100, 2)

    def finished_along(y):
        return sightings.finished_by(Samples(x, x, y + 0 * x, HEIGHT + 0 * x, 0 * x))

    assert finished_along(1.5 * SPACING) == []
    assert finished_along(0.5 * SPACING + 10) == ["field"]


def only(flight, is_kept):
    frames = PictureFrames(*(column[is_kept] for column in vars(flight.frames).values()))
    return replace(flight, frames=frames)


def test_close_pictures_do_not_make_up_for_those_lost_between_them():
    # Four pictures at 92% and then none for half a picture's length have a mean overlap of 81%.
    flight = flown(field(), every=1 / 3)
    found = covered_by(only(flight, flight.frames.places.real % (9 * STEP / 3) < 3.5 * STEP / 3), field())
    assert found.quality.least_forward_overlap == pytest.approx(0.5)
    assert found.quality.share < 0.6
    assert found.quality.causes == ("pictures are missing from 8 of its 8 scans, for up to 44 m at a time",)


@pytest.mark.parametrize("width", [None, 30])
@pytest.mark.parametrize(("lost", "holes"), [(1, 0), (3, 1)])
def test_one_hole_in_the_stereo_cover_fails_however_long_the_line(monkeypatch, width, lost, holes):
    monkeypatch.setattr(cells, "_USUAL_CELLS", 20_000)
    aim = line("field", [(0, SPACING / 2), (20_000, SPACING / 2)], overlap=(0.75, 0.7), width=width)
    flight = flown(aim, [lane(0, last=20_000)])
    found = covered_by(only(flight, ~np.isin(flight.frames.numbers, range(100, 100 + lost))), aim)
    assert found.quality.share > 0.99
    assert (len(found.quality.stereo_holes), found.quality.is_enough, len(found.left)) == (holes, not holes, holes)


def test_pictures_from_one_place_add_no_overlap():
    flight = flown(field(), z=80.0)
    bands = only(flight, np.repeat(flight.frames.numbers, 5))
    assert covered_by(bands, field()).quality == covered_by(flight, field()).quality
    assert covered_by(bands, field()).quality.forward_overlap == pytest.approx(1 - 0.25 * HEIGHT / 80)


def test_another_targets_lane_close_by_is_no_error_in_flying():
    aim = field(resolution=SHARP)
    beside = [replace(lane(number + 0.5), target="other") for number in range(LANES)]
    mission = survey(aim, replace(aim, name="other"), origin=ORIGIN, tracking_margin=15)
    quality = quality_of(aim, [*map(lane, range(LANES)), *beside], z=HEIGHT + 11, mission=mission)
    assert quality.causes == ("the aircraft was up to 11 m above its planned height",)
