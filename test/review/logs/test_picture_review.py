"""Reviews by a folder of pictures, or a table of them."""

import io
import math
from dataclasses import replace

import numpy as np
import pytest
from builders import FLIGHTS
from PIL import ExifTags, Image
from pyproj import Transformer

from uav_surveillance_planner import (
    InputError,
    InputWarning,
    Origin,
    Viewpoint,
    load_plan,
    review_flight,
    review_flights,
)
from uav_surveillance_planner.formats.read.pictures.folder import geotags_in_folder
from uav_surveillance_planner.formats.read.pictures.table import geotags_in_table
from uav_surveillance_planner.geometry.geodesy import frame_of
from uav_surveillance_planner.geometry.scans.curves import Curve
from uav_surveillance_planner.operations.missed import imaged_in
from uav_surveillance_planner.operations.reviewing.picture_routes import routes_of
from uav_surveillance_planner.plotting.page.content import page_content
from uav_surveillance_planner.review.geotags import geotags_csv
from uav_surveillance_planner.review.logs.matching import RouteTrack
from uav_surveillance_planner.review.report import flight_report
from uav_surveillance_planner.review.scans import cells

pytestmark = pytest.mark.filterwarnings("ignore::uav_surveillance_planner.InputWarning")
PLAN = FLIGHTS / "two_cameras" / "plan.json"
ORIGIN = Origin(49.3412, 17.8261)
EASTING, NORTHING = Transformer.from_crs(4326, 32633, always_xy=True).transform(17.8261, 49.3412)
# A camera whose top is to the east, and that looks 10° ahead of straight down.
AHEAD = (math.sin(math.radians(10)), 0, -math.cos(math.radians(10)), 0)


@pytest.fixture(autouse=True)
def _coarse_cover(monkeypatch):
    """Measure the cover at few places, for speed."""
    monkeypatch.setattr(cells, "_USUAL_CELLS", 1500)


@pytest.fixture(scope="module")
def plan():
    return load_plan(PLAN)


@pytest.fixture(scope="module")
def places(plan):
    """The latitude and longitude of each picture of a whole flight, which is 100 m up and 350 m above the sea."""
    taken = review_flight(plan, FLIGHTS / "two_cameras" / "flight.BIN.gz", camera=2).recording.pictures
    return np.column_stack(frame_of(plan).to_geographic(taken.x, taken.y)).tolist()


def write_picture(path, lat=None, lon=None, altitude=350.0, *, xmp="", make="SONY", focal=20.0, second=0):
    exif = Image.Exif()
    exif[ExifTags.Base.Make] = make
    taken = f"2024:05:01 10:{second // 60:02}:{second % 60:02}"
    exif[ExifTags.IFD.Exif] = {ExifTags.Base.FocalLength: focal, ExifTags.Base.DateTimeOriginal: taken}
    if lat is not None:
        north, east = ((abs(angle) // 1, abs(angle) * 60 % 60 // 1, abs(angle) * 3600 % 60) for angle in (lat, lon))
        exif[ExifTags.IFD.GPSInfo] = {1: "NS"[lat < 0], 2: north, 3: "EW"[lon < 0], 4: east, 6: altitude}
    packet = f'<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF>{xmp}</rdf:RDF></x:xmpmeta>\0'.encode()
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.suffix.lower() != ".jpg":
        exif[700] = packet
        path.write_bytes(exif.tobytes().removeprefix(b"Exif\0\0"))
        return
    Image.new("L", (6, 4)).save(buffer := io.BytesIO(), "JPEG", exif=exif)
    # Only the head says how large a picture is.
    data = buffer.getvalue().replace(
        b"\x08\0\x04\0\x06", b"\x08" + (4000).to_bytes(2, "big") + (6000).to_bytes(2, "big")
    )
    segment = b"http://ns.adobe.com/xap/1.0/\0" + packet
    path.write_bytes(data[:2] + b"\xff\xe1" + (len(segment) + 2).to_bytes(2, "big") + segment + data[2:])


def table_of(folder, places, height, heading="altitude"):
    rows = [f"IMG_{number}.JPG,{lat:.8f},{lon:.8f},{height}\n" for number, (lat, lon) in enumerate(places, 501)]
    (path := folder / "t.csv").write_text(f"name,lat,lon,{heading}\n{''.join(rows)}")
    return path


def test_a_card_s_pictures_count_once_and_only_the_mission_s_camera(cli, places, tmp_path):
    card = tmp_path / "card"
    for number, place in enumerate(places):
        write_picture(card / f"10{number // 20}MSDCF" / f"DSC{number:05}.{'JPG' if number % 2 else 'jpg'}", *place)
        write_picture(card / "raw" / f"DSC{number:05}.ARW", *place)
        write_picture(card / "0 thermal" / f"T{number}.jpg", *place, make="FLIR", focal=9.0)
    write_picture(card / "lens cap.JPG")
    (card / "cut.jpg").write_bytes(b"\xff\xd8\xff")
    status, printed, message = cli("review", PLAN, card, "--geotags", tmp_path / "g.csv")
    assert (status, "not judged without a log" in printed, "entered no zone" in printed) == (0, True, False)
    assert (tmp_path / "g.csv").read_text().count("MSDCF/DSC") == len(places)
    for words in (
        "no geotag: lens cap.JPG",
        "be read: cut.jpg",
        "Only camera 2 fits",
        "above sea level",
        "pointing is",
    ):
        assert words in message


def test_two_cameras_that_both_fit_need_a_choice(plan, places, tmp_path):
    for number, place in enumerate(places[:9]):
        write_picture(tmp_path / f"{number}.jpg", *place, make="SONY" if number < 4 else "NIKON")
    with pytest.raises(InputError, match=r"camera 2 \(NIKON, 6000 by 4000, 5 pictures.*--camera"):
        review_flight(plan, tmp_path)
    assert review_flight(plan, tmp_path, camera=2).recording.pictures.number.tolist() == [4, 5, 6, 7, 8]


def test_two_series_of_names_in_a_table_are_two_cameras(plan, places, tmp_path):
    table = table_of(tmp_path, places, 350)
    table.write_text(table.read_text().replace("IMG_51", "IR_51"))
    with pytest.raises(InputError, match="2 cameras"):
        review_flight(plan, table)


def test_a_file_for_each_band_is_one_picture(plan, places, tmp_path):
    for number, (lat, lon) in enumerate(places[:4]):
        for band in range(3):
            xmp = f"<Camera:BandName>band {band}</Camera:BandName>"
            write_picture(tmp_path / f"IMG_{number:04}_{band}.tif", lat + band * 1e-6, lon, xmp=xmp)
    assert review_flight(plan, tmp_path).recording.pictures.number.tolist() == [0, 1, 2, 3]


@pytest.mark.parametrize(
    ("make", "xmp", "pointing", "airframe"),
    [
        ("DJI", '<a d:GimbalYawDegree="+90.0" d:GimbalPitchDegree="-80.0" d:GimbalRollDegree="+0.00"/>', AHEAD, None),
        ("Wingtra", "<Camera:Yaw>90</Camera:Yaw><Camera:Pitch>10</Camera:Pitch>", AHEAD, None),
        # With the right wing down, the belly looks left.
        ("Wingtra", '<a C:Yaw="0" C:Pitch="0" C:Roll="-10"/>', (*AHEAD[:3], math.pi / 2), None),
        ("senseFly", '<a C:Yaw="0" C:Pitch="0" C:Roll="10"/>', (*AHEAD[:3], math.pi / 2), None),
        (
            "MicaSense",
            "<DLS:Yaw>1.5708</DLS:Yaw><DLS:Pitch>0.17453</DLS:Pitch><DLS:Roll>0</DLS:Roll>",
            None,
            (90, 10, 0),
        ),
    ],
)
def test_each_maker_s_attitude_is_read(tmp_path, make, xmp, pointing, airframe):
    write_picture(tmp_path / "a.jpg", -33.5, -70.25, xmp=xmp, make=make)
    (geotag,) = geotags_in_folder(tmp_path)
    assert (geotag.lat, geotag.lon, geotag.altitude) == (-33.5, -70.25, 350)
    assert geotag.pointing == (pointing and pytest.approx(pointing, abs=1e-6))
    assert geotag.airframe == (airframe and pytest.approx(airframe, abs=1e-3))


def test_pictures_that_looked_at_the_horizon_cover_nothing(plan, places, tmp_path):
    xmp = '<a d:GimbalYawDegree="0" d:GimbalPitchDegree="0" d:RelativeAltitude="+100.0"/>'
    for number, place in enumerate(places):
        write_picture(tmp_path / f"{number}.jpg", *place, 12.0, xmp=xmp, second=number)
    flight = review_flight(plan, tmp_path)
    assert (flight.targets[0].covered < 0.5, set(flight.recording.pictures.height)) == (True, {100})


@pytest.mark.parametrize(
    ("text", "pointing", "airframe"),
    [
        ("a b.JPG,49.3412,17.8261,350.125,90,10,0", None, (90, 10, 0)),
        (
            "#name latitude/Y longitude/X height/Z yaw pitch roll SAlt\na b.JPG 49.3412 17.8261 350.125 90 10 0 0",
            None,
            (90, 10, 0),
        ),
        ("a b.JPG,17.8261,49.3412,350.125,0,-10,-90,0.05,0.1", AHEAD, None),
        ("#name latitude/Y longitude/X height/Z\na b.JPG 49,3412 17,8261 350,125", None, None),
        (
            "SourceFile,GPSLatitude,GPSLongitude,GPSAltitude\na b.JPG,49.3412,17.8261,350.125 m Above Sea Level",
            None,
            None,
        ),
        (
            "# Cameras (1)\n# PhotoID, X, Y, Z, Omega, Phi, Kappa\na b.JPG\t17.8261\t49.3412\t350.125\t0\t-10\t-90",
            AHEAD,
            None,
        ),
        (
            "%\n%  GPST ,latitude(deg),longitude(deg), height(m)\n2024/05/01 10:00:00.123, 49.3412, 17.8261, 350.125",
            None,
            None,
        ),
        ("a b.JPG;49,3412;17,8261;350,125", None, None),
        (
            '# CoordinateSystem: GEOGCS["WGS 84"]\n#Label,X/Longitude,Y/Latitude,Z/Altitude,Yaw,Pitch,Roll,X_est\n'
            "a b.JPG,17.8261,49.3412,350.125,90,10,0,",
            AHEAD,
            None,
        ),
        ("EPSG:4326\na b.JPG 17.8261 49.3412 350.125 90 10 0", AHEAD, None),
        (f"WGS84 UTM 33N\na b.JPG {EASTING} {NORTHING} 350.125", None, None),
        (
            "Image,Latitude,Longitude,Altitude (ft),Yaw,Pitch,Roll\na b.JPG,49.3412,17.8261,1148.704,90,-80,0",
            AHEAD,
            None,
        ),
        (
            "% (lat/lon/height=WGS84/ellipsoidal,Q=1:fix)\n%  GPST  latitude(deg) longitude(deg) height(m) Q ns\n"
            "2024/05/01 10:00:00.123   49.341200000   17.826100000   350.1250   1  17",
            None,
            None,
        ),
    ],
)
def test_each_program_s_table_is_read(tmp_path, text, pointing, airframe):
    (tmp_path / "t.txt").write_text(text)
    (geotag,) = geotags_in_table(tmp_path / "t.txt", ORIGIN, None)
    assert (geotag.lat, geotag.lon) == pytest.approx((49.3412, 17.8261), abs=1e-7)
    assert geotag.altitude == pytest.approx(350.125, abs=1e-3)
    assert (geotag.name, geotag.datum) == (("row 3", "ellipsoid") if "GPST" in text else ("a b.JPG", None))
    assert geotag.pointing == (pointing and pytest.approx(pointing, abs=1e-6))
    assert geotag.airframe == airframe


@pytest.mark.parametrize(
    ("height", "heading", "given", "judged", "said"),
    [
        (353, "altitude", None, 103, "above sea level, which puts them 3 m above"),
        (98, "altitude", None, 98, "above the launch"),
        (394, "ellipsoidal height", None, 100, "moved by -44 m"),
        (394, "altitude", 44, 100, ""),
        (394, "altitude", "sea", 144, ""),
        (320, "altitude AMSL", None, 70, ""),
        ("", "altitude", None, 100, "planned height is assumed"),
    ],
)
def test_the_heights_datum_is_worked_out_or_given(plan, places, tmp_path, height, heading, given, judged, said):
    flight = review_flight(plan, table_of(tmp_path, places[:5], height, heading), heights=given)
    assert flight.recording.pictures.height == pytest.approx(judged)
    assert said in " ".join(flight.caveats)


def test_heights_that_fit_no_datum_are_refused(plan, places, tmp_path):
    with pytest.raises(InputError, match="above sea level they are 44 m above the plan"):
        review_flight(plan, table_of(tmp_path, places, 394))


def test_a_shuffled_table_is_put_in_order_and_its_lost_lane_is_a_gap(plan, places, tmp_path):
    shuffled = np.random.default_rng(0).permutation(places)
    assert review_flight(plan, table_of(tmp_path, shuffled, 350)).faults == ()
    assert 0.5 < review_flight(plan, table_of(tmp_path, places[:18], 350)).targets[0].covered < 0.9


def reviewed_by_own_geotags(folder, log, path):
    plan = load_plan(FLIGHTS / folder / "plan.json")
    logged = review_flights(plan, FLIGHTS / folder / log)
    path.write_text(geotags_csv(plan.titles, logged))
    for by_log, by_table in zip(logged, review_flights(plan, path), strict=True):
        assert (by_table.faults, by_table.safety, by_table.battery) == ((), None, None)
        for first, second in zip(by_log.targets, by_table.targets, strict=True):
            assert set(first.pictures) <= set(second.pictures)
    return plan


def test_a_table_s_pictures_go_to_their_sorties(tmp_path):
    assert len(reviewed_by_own_geotags("two_sorties", "flight.tlog.gz", tmp_path / "g.csv").routes) == 2


def test_points_are_judged_by_their_pictures_and_a_full_view_needs_all_sides(tmp_path):
    plan = reviewed_by_own_geotags("photographed", "flight.tlog.gz", table := tmp_path / "g.csv")
    table.write_text("".join(table.read_text().splitlines(keepends=True)[:20]))
    assert "missed target 'wide'" in review_flight(plan, table).faults


def test_pictures_of_another_place_and_a_mix_with_logs_are_refused(plan, places, tmp_path):
    table = table_of(tmp_path, places[:1], 350)
    with pytest.raises(InputError, match="no picture was taken near this plan"):
        review_flight(plan.placed_at(replace(plan.mission.origin, lat=48)), table)
    with pytest.raises(InputError, match="either logs or pictures"):
        review_flight(plan, [table, FLIGHTS / "two_cameras" / "flight.BIN.gz"])
    with pytest.warns(InputWarning):
        assert review_flight(plan, table).targets[0].covered < 0.2


def test_an_earlier_day_s_pictures_do_not_fill_the_holes_unasked(plan, places, tmp_path):
    # The later flight passes midnight by its camera's clock.
    times = ["2024:04:24 10:00:00"] * 18 + ["2024:05:01 23:59:59"] * 9 + ["2024:05:02 00:00:01"] * len(places)
    rows = [f"{lat},{lon},350,{time}\n" for (lat, lon), time in zip(places, times, strict=False)]
    (table := tmp_path / "t.csv").write_text(f"lat,lon,altitude,DateTimeOriginal\n{''.join(rows)}")
    with pytest.raises(InputError, match="2 days: 18 of 2024-04-24, 18 of 2024-05-01"):
        review_flight(plan, table)
    assert review_flight(plan, table, day="2024-05-01").faults
    assert not review_flight(plan, table, day="all").faults


def test_pictures_through_another_lens_fail(plan, places, tmp_path):
    for number, place in enumerate(places):
        write_picture(tmp_path / f"{number:02}.jpg", *place, focal=35.0)
    (fault,) = review_flight(plan, tmp_path).faults
    assert "a 35 mm lens" in fault


def test_a_picture_stays_with_its_lane_where_another_route_passes_nearer():
    lanes = load_plan(FLIGHTS / "two_sorties" / "plan.json").parts
    tracks = [RouteTrack(part) for part in lanes]
    strays = 0
    for index, part in enumerate(lanes):
        scans = [Curve.of(visit.pose, visit.scan.track) for visit in part.route.visits]
        taken = np.concatenate([scan.at(scan.stations(0.0, scan.length, 10.0))[0] for scan in scans]) + 6 + 6j
        assert set(routes_of(taken, tracks)) == {index}
        nearest = np.argmin([track.nearest_to(taken)[0] for track in tracks], axis=0)
        strays += (nearest != index).sum()
    assert strays


def test_each_picture_s_distance_from_a_viewpoint_is_told():
    plan = load_plan(FLIGHTS / "photographed" / "plan.json")
    viewpoint = Viewpoint(10, -20, radius=50, height=30, tolerance=1e4)
    aims = [replace(aim, viewpoint=viewpoint) if aim.name == "wide" else aim for aim in plan.mission.targets]
    flight = review_flight(
        replace(plan, mission=replace(plan.mission, targets=aims)), FLIGHTS / "photographed" / "flight.tlog.gz"
    )
    (aim,) = (each for each in aims if each.viewpoint)
    (result,) = (each for each in flight.targets if each.off_viewpoint)
    taken = flight.recording.pictures
    first = taken.number.tolist().index(result.pictures[0])
    beside = math.dist((taken.x[first], taken.y[first]), (aim.x + 10, aim.y - 20)) - 50
    assert result.off_viewpoint[0] == pytest.approx(math.hypot(beside, taken.height[first] - 30))
    assert f"is {min(result.off_viewpoint):.1f} m off" in flight_report(flight)
    assert f"wide,{result.off_viewpoint[0]:.1f}" in geotags_csv(["tour"], [flight])


def test_a_sortie_with_no_flight_is_drawn_and_keeps_its_target_from_passing():
    plan = load_plan(FLIGHTS / "two_sorties" / "plan.json")
    flights = [review_flight(plan, FLIGHTS / "two_sorties" / "flight.tlog.gz", route=2)]
    content = page_content(plan, flights)
    assert content["title"] == "0 of 1 target imaged, with 1 other fault"
    assert [route["visits"][0]["result"] for route in content["routes"]] == ["not flown", "100% covered"]
    assert imaged_in(plan, flights) == []


def test_several_dates_in_a_spreadsheet_s_order_get_a_warning(tmp_path):
    (table := tmp_path / "t.csv").write_text("lat,lon,time\n49.3,17.8,1/5/2024 10:00\n49.4,17.8,8/5/2024 10:00\n")
    with pytest.warns(InputWarning, match=r"1/5/2024.*8/5/2024, and all are judged"):
        geotags_in_table(table, ORIGIN, None)
