"""A mission restated for the kernels.

Lengths are in smallest ground radii from the start, with any wind along +x, and a cost is about the
time to fly one such length. So the search is the same wherever a mission lies and whatever its scale.
"""

import copy
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from ...compute.arrays import Floats, Record, Records
from ...compute.budget import Budget
from ...compute.jit import link
from ...faults import Fault
from ...faults.phrases import phrase
from ...geometry.dubins import UnitPose, unit_pose
from ...geometry.obstacles import OBSTACLE
from ...geometry.regions import FIT_TOLERANCE, Region, region_of
from ...geometry.timing import ground_radius, path_time
from ...geometry.wind import air_for
from ...values import validation as check
from ...values.errors import NoRouteFoundError
from ...values.flight_parts import Airfield
from ...values.mission import Mission
from ...values.mission_parts import BASE, Point, Pose, Target
from ...values.plan import Visit
from ..refusing.advice import advised, guessed
from ..space.airfields.choices import (
    Ways,
    height_change_seconds,
    level_metres,
    takeoffs_and_landings,
)
from ..space.airfields.ways import Way, airfield_corners
from ..space.camera.description import as_searched, camera_record, limits_the_search
from ..space.camera.leg_parts import LegParts, leg_parts
from ..space.seams.detours import LEG_SPACE
from ..space.seams.free_legs import clear_word
from ..space.seams.legs import best_lap, best_leg
from ..space.seams.records import (
    AIRFIELDS,
    BLOCKED,
    FLY_OVER,
    GROUND,
    LOOP,
    ORBIT,
    REGION,
    SCAN,
    KernelData,
    blind_region,
)
from ..space.seams.stops import STOP, as_batches, poses_of, stops_at, unit_pose_of
from ..space.zones.radio_range import within_radio_range

if TYPE_CHECKING:
    from ..space.terrain.lattice import Lattice
    from ..space.terrain.terrain_model import TerrainModel

Pieces = list[tuple[float, float]]
# Kept clear of a limit, so that rounding never takes a plan over it.
_ROUNDING = 1e-8
# The ends of a word's arcs, at each of which the ripple can be wrong. A detour has several words.
_ARC_ENDS = 6
_DETOUR_WORDS = 4


def no_route(between: str, mission: Mission, suspects: Iterable[str] = ()) -> NoRouteFoundError:
    """Return the refusal for a search that found no route.

    `suspects` are the places at the ends of the legs that could not be flown.
    """
    cause = Fault("no_route_found", "no route was found {between}, though one may exist", between=between)
    guess = "The way may be too tight to turn in: try a smaller clearance"
    if mission.terrain:
        guess = "The ground may be too steep to follow, or unknown on the way: try a wider band of heights"
    advice = phrase("{guess}, another start", typed=" or a longer time limit", guess=guess)
    error = NoRouteFoundError(advised(cause, advice, ". "))
    error.is_about_legs = True
    return guessed(error, (name for name in suspects if not mission.is_base(name)))


def blocked_legs(problem: "Problem", tours: Iterable[Records]) -> NoRouteFoundError | None:
    """Return the refusal for the legs and dwells of some tours that cannot be flown, or None if all can."""
    ends = []
    for tour in tours:
        names = problem.names_along(tour)
        for index in np.flatnonzero((tour["leg"] >= BLOCKED) | (tour["dwell"] >= BLOCKED)).tolist():
            ends.append((names[index], names[(index + 1) % len(names)]))
    if not ends:
        return None
    between = check.listing((f"from '{a}' to '{b}'" if a != b else f"round '{a}'" for a, b in ends), ", or ")
    return no_route(between, problem.mission, (name for pair in ends for name in pair))


def terrain_lattice(mission: Mission, reaching: Sequence[Point] = ()) -> "Lattice | None":
    """Return the grid for a mission's terrain, or None over flat ground."""
    if mission.terrain is None:
        return None
    # Flat missions do not wait for the modules of terrain.
    from ..space.terrain.lattice import lattice_for

    return lattice_for(mission, mission.terrain, [*reaching, *airfield_corners(mission)])


def _link_kernels(mission: Mission) -> None:
    link("tours")
    if mission.has_zones:
        link("zones")
    if mission.terrain:
        link("terrain")
    if limits_the_search(mission.vehicle.camera):
        link("camera")
    if mission.is_whole_flight:
        link("flights")
    if mission.has_clock:
        link("clock")


@dataclass(frozen=True)
class PlacedScan:
    """A scan as a visit with no leg, and the search's variants that it joins, if it is the search's."""

    visit: Visit
    variants: tuple[int, ...] = ()


class Problem:
    """One aircraft's mission in the kernels' units, and the conversions to metres and seconds.

    Attributes:
        radius: the metres in a length of 1.
        seconds: the seconds in a cost of 1.
        targets: its targets. A stop's "target" is an index into this.
        base_index: the index that stands for the base.
        names: the name of each of `targets`, and then of any base.
        regions: the visibility region of each of `targets`, in metres.
        kernel_data: what the kernels are given.
        start: the start pose, as an array of one stop.
        terrain_model: the terrain, or None over flat ground.
        takeoffs: a whole flight's take-offs, or else the one start of an aircraft that is already flying.
        landings: a whole flight's landings.
        scans: the scans that stops have been made of. A stop's "scan" is a number from 1 in this.
    """

    takeoffs: Ways
    landings: Ways

    def __init__(
        self,
        mission: Mission,
        budget: Budget | None = None,
        reaching: Sequence[Point] = (),
        lattice: "Lattice | None" = None,
    ) -> None:
        """Restate a mission. Legs can also go to the places in `reaching`. A fleet shares one `lattice`."""
        mission = within_radio_range(mission)
        _link_kernels(mission)
        budget = budget or Budget()
        lattice = lattice or terrain_lattice(mission, reaching)
        self.mission = mission
        air = self._choose_units()
        self.targets = [as_searched(mission, target) for target in mission.targets]
        self.base_index = len(self.targets)
        self.scans: list[PlacedScan] = []
        self.names = [target.name for target in self.targets]
        if mission.base:
            self.names.append(BASE)
        self.regions = [region_of(mission, target) for target in self.targets]
        if lattice:
            self.regions = [lattice.cut(region) for region in self.regions]
        obstacles, routes = self._lay_out_zones(air, [*reaching, *airfield_corners(mission)], budget)
        start = unit_pose(0, 0, math.remainder(mission.start.yaw - self._turn, math.tau))
        no_ground = np.zeros(1, GROUND)[0]
        camera = camera_record(mission, self.radius, self.seconds, self._doubt)
        no_airfields = np.zeros(1, AIRFIELDS)[0]
        gates = as_batches(self._gates)
        self.kernel_data = KernelData(
            self._region_records(air), start, air, obstacles, gates, routes, no_ground, camera, no_airfields
        )
        self.start = stops_at(np.array([start[:3]]))
        self._space = np.zeros(1, LEG_SPACE)
        self.terrain_model: TerrainModel | None = None
        if lattice:
            self._add_terrain(lattice, budget)
        if mission.landing_field:
            self._add_airfields(mission.landing_field)

    @property
    def has_base(self) -> bool:
        """Whether every tour has a stop at `base_index`."""
        return len(self.names) > self.base_index

    @property
    def lands(self) -> bool:
        """Whether its routes are whole flights."""
        return self.mission.is_whole_flight

    @property
    def level_metres(self) -> float:
        """How far a whole flight over flat ground is level before its first visit, and after its last."""
        return level_metres(self.mission, float(self.kernel_data.camera["run"]) * self.radius)

    def _choose_units(self) -> Record:
        """Set the units of length and time and the turn of the axes, and return the wind in them."""
        mission = self.mission
        ratio = mission.wind.speed / mission.vehicle.speed
        self.radius = ground_radius(mission)
        self.seconds = self.radius / (mission.vehicle.speed * (1 - ratio**2))
        self._turn = math.remainder(mission.wind.towards, math.tau) if ratio else 0.0
        air, ripple_error = air_for(ratio)
        words = _DETOUR_WORDS if mission.has_zones else 1
        self._doubt = _ROUNDING + _ARC_ENDS * words * ripple_error
        return air

    def _lay_out_zones(self, air: Record, reaching: Sequence[Point], budget: Budget) -> tuple[Records, Floats]:
        """Keep the gates, and return the zones' edges and the costs between the gates."""
        if not self.mission.has_zones:
            self._gates = np.zeros(0, STOP)
            self._next_gate = np.zeros((0, 0), np.int64)
            return np.zeros(0, OBSTACLE), np.zeros((0, 0))
        # Open skies do not wait for shapely.
        from ..space.zones.layout import layout_of

        reach = max(*(region.far for region in self.regions), self.radius)
        layout = layout_of(self.mission, self._turn, air, reach, reaching, budget)
        self._gates = layout.gates
        self._next_gate = layout.next_gate
        return layout.obstacles, layout.routes

    def _region_records(self, air: Record) -> Records:
        """Return a record for each visit's region, and then for any base."""
        records = np.zeros(len(self.regions), REGION)
        records["index"] = np.arange(len(records))
        records["lap"] = math.tau * float(air["mean"])
        for record, target, region in zip(records, self.targets, self.regions, strict=True):
            self._write_shape(record, region)
            self._write_dwell(record, target, region)
        if base := self.mission.base:
            record = blind_region(*self.point_to_unit(base.x, base.y), 0)
            record["has_heading"] = base.yaw is not None
            record["heading"] = (base.yaw or 0.0) - self._turn
            records = np.append(records, record)
        return records

    def _write_shape(self, record: Record, region: Region) -> None:
        x, y = self.point_to_unit(region.x, region.y)
        near = region.near / self.radius
        far = region.far / self.radius
        half = region.half_width
        axis = region.axis - self._turn
        record["x"], record["y"] = x, y
        record["near"] = near
        record["far"] = far
        record["margin"] = region.margin / self.radius
        record["is_sector"] = region.is_sector
        record["axis"] = axis
        record["axis_cos"] = math.cos(axis)
        record["axis_sin"] = math.sin(axis)
        record["half_width"] = half
        record["half_cos"] = math.cos(half)
        record["half_sin"] = math.sin(half)
        # The circle round a narrow sector is centred on the sector, and not on the target.
        offset = (near * math.cos(half) + far) / 2 if half < 1 else 0.0
        record["hub_x"] = x + offset * math.cos(axis)
        record["hub_y"] = y + offset * math.sin(axis)
        record["reach"] = max(math.hypot(r * math.cos(half) - offset, r * math.sin(half)) for r in (near, far))

    def _write_dwell(self, record: Record, target: Target, region: Region) -> None:
        if target.extent:
            kind = SCAN
        elif not target.dwells:
            kind = FLY_OVER
        elif target.view == "full":
            kind = ORBIT
        else:
            kind = LOOP
        record["kind"] = kind
        record["fits_inside"] = kind != ORBIT and region.largest_inner_radius >= self.radius - FIT_TOLERANCE
        record["fits_around"] = kind == ORBIT or (not region.is_sector and region.near > 0)
        record["largest_inner"] = region.largest_inner_radius / self.radius
        record["loops"] = target.loops
        record["least_share"] = target.least_share
        record["aim"] = target.height
        record["least_dwell"] = target.dwell_time / self.seconds

    def _add_terrain(self, lattice: "Lattice", budget: Budget) -> None:
        from ..space.terrain.terrain_model import TerrainModel

        origin, ahead = (complex(pose.x, pose.y) for pose in (self.from_unit(0, 0, 0), self.from_unit(1, 0, 0)))
        frame = (origin, ahead - origin)
        self.terrain_model = TerrainModel(
            self.mission, self.targets, self.kernel_data, frame, self._next_gate, budget, lattice
        )
        self.start["z"] = self.kernel_data.ground["start_z"]

    def _ways(self, ways: list[Way], airfield: Airfield | Pose, sign: int) -> Ways:
        """Restate some take-offs, whose `sign` is 1, or landings, whose `sign` is -1."""
        stops = stops_at(self.poses_to_unit(np.array([(way.pose.x, way.pose.y, way.pose.yaw) for way in ways])))
        if self.terrain_model:
            stops["z"] = [math.nan if way.pose.z is None else way.pose.z for way in ways]
        drift = self.kernel_data.air["ratio"] * (stops["x"] - self.point_to_unit(airfield.x, airfield.y)[0])
        stops["dwell"] = np.array([way.seconds for way in ways]) / self.seconds + sign * drift
        return Ways(ways, stops)

    def _add_airfields(self, landing_field: Airfield) -> None:
        mission = self.mission
        takeoffs, landings = takeoffs_and_landings(
            mission, self.terrain_model.band_over if self.terrain_model else None
        )
        self.takeoffs = self._ways(takeoffs, mission.start, 1)
        self.landings = self._ways(landings, landing_field, -1)
        record = self.kernel_data.airfields
        record["takeoffs"] = self.takeoffs.as_batch()
        record["landings"] = self.landings.as_batch()
        record["climb"] = height_change_seconds(mission, takeoffs[0], self.level_metres) / self.seconds
        record["descent"] = height_change_seconds(mission, landings[0], self.level_metres) / self.seconds

    def least_dwells(self) -> Floats:
        """Return about the least cost of a dwell at each region."""
        regions = self.kernel_data.regions
        lap = regions["lap"] * np.where(regions["fits_inside"], 1.0, np.maximum(regions["near"], 1.0))
        costs = np.maximum(np.maximum(regions["loops"], 1) * lap, regions["least_dwell"])
        return np.where(regions["kind"] == FLY_OVER, 0.0, costs)

    def names_along(self, tour: Records) -> list[str]:
        """Return the name of each stop's target. A bend takes that of the visit before it."""
        is_visit = tour["target"] < len(self.names)
        return [self.names[target] for target in tour["target"][is_visit][np.cumsum(is_visit) - 1]]

    def stop_for(self, placed: PlacedScan) -> Records:
        """Keep a scan, and return an array of the one stop at its entry. Its `dwell` is the scan's cost."""
        self.scans.append(placed)
        visit = placed.visit
        stop = self._stops_at([visit.entry, visit.exit])
        seconds = path_time(self.mission, visit.pose.yaw, visit.imaging_track)
        stop["dwell"] = seconds / self.seconds + self.kernel_data.air["ratio"] * (stop["x"][1] - stop["x"][0])
        stop["target"] = self.names.index(visit.target)
        stop["look"] = visit.scan.look if visit.scan else 0.0
        stop["scan"] = len(self.scans)
        stop["leg"] = math.inf
        return stop[:1]

    def _stops_at(self, poses: Sequence[Pose]) -> Records:
        stops = stops_at(self.poses_to_unit(np.array([(pose.x, pose.y, pose.yaw) for pose in poses]).reshape(-1, 3)))
        stops["z"] = [math.nan if pose.z is None else pose.z for pose in poses]
        return stops

    def scan_at(self, stop: Record) -> PlacedScan | None:
        return self.scans[stop["scan"] - 1] if stop["scan"] else None

    def exits_of(self, tour: Records) -> Records:
        """Return the stops at which a tour's legs begin. Only a scan ends away from where it began."""
        if not self.scans:
            return tour
        exits = tour.copy()
        is_scan = tour["scan"] > 0
        ends = self._stops_at([self.scans[number - 1].visit.exit for number in tour["scan"][is_scan].tolist()])
        for key in ("x", "y", "yaw", "cos", "sin", "z"):
            exits[key][is_scan] = ends[key]
        return exits

    def with_initial_limit(self, seconds: float | None) -> "Problem":
        """Return the same kernel data for another `max_initial_time`."""
        problem = copy.copy(self)
        problem.mission = replace(self.mission, max_initial_time=seconds)
        return problem

    def point_to_unit(self, x: Any, y: Any) -> tuple[Any, Any]:
        """Convert numbers or arrays."""
        east = (x - self.mission.start.x) / self.radius
        north = (y - self.mission.start.y) / self.radius
        cos, sin = math.cos(self._turn), math.sin(self._turn)
        return east * cos + north * sin, north * cos - east * sin

    def poses_to_unit(self, poses: Floats) -> Floats:
        return np.column_stack([*self.point_to_unit(poses[:, 0], poses[:, 1]), poses[:, 2] - self._turn])

    def from_unit(self, x: float, y: float, yaw: float) -> Pose:
        start = self.mission.start
        cos = self.radius * math.cos(self._turn)
        sin = self.radius * math.sin(self._turn)
        return Pose(
            start.x + (x * cos - y * sin), start.y + (x * sin + y * cos), math.remainder(yaw + self._turn, math.tau)
        )

    def limit_cost(self, max_initial_time: float | None) -> float:
        if max_initial_time is None:
            return math.inf
        return max(max_initial_time / self.seconds - self._doubt, _ROUNDING)

    def tour_limit(self) -> float:
        """Return the longest that a tour may seem to the search, in seconds, and still be flown in time."""
        return (self.mission.max_tour_time or math.inf) - self._doubt * len(self.names) * self.seconds

    def limit_for(self, cost: float) -> float:
        """Return the least limit, in hundredths of a second, that allows an initial manoeuvre."""
        return math.ceil((cost + 2 * self._doubt) * self.seconds * 100) / 100 if cost > _ROUNDING else 0.0

    def leg(self, source: Record, goal: Record) -> tuple[float, Pieces]:
        """Return the cost of the cheapest leg between two stops, and over flat ground its sides and lengths."""
        if not self.has_camera:
            return self._path(source, goal)
        parts = self.leg_parts(source, goal)
        cost, pieces = self._path(parts.path_start, parts.path_end)
        circles = [(parts.circle_side, math.tau * parts.circles(cost))]
        return parts.whole_cost(cost), [*parts.run_out, *circles, *pieces, *parts.run_in]

    @property
    def has_camera(self) -> bool:
        """Whether a camera limits the poses or the legs."""
        return bool(self.kernel_data.camera["is_present"])

    @property
    def is_one_way(self) -> bool:
        """Whether a tour may not simply be flown backwards, because of the camera or the base."""
        base = self.mission.base
        return self.has_camera or (base is not None and base.yaw is not None)

    def leg_parts(self, source: Record, goal: Record) -> LegParts:
        return leg_parts(self.kernel_data, self._space, source, goal)

    def _path(self, source: Record, goal: Record) -> tuple[float, Pieces]:
        """Return what `leg` does, with no regard for the camera."""
        if self.terrain_model:
            return self.terrain_model.cost(source, goal), []
        a, b = unit_pose_of(source), unit_pose_of(goal)
        cost, first, last = best_leg(self.kernel_data, self._space, a, b) if len(self._gates) else (None, -1, -1)
        word_costs, pieces = self._through_gates(a, b, first, last)
        return word_costs if cost is None else cost, pieces

    def lap(self, stop: Record) -> tuple[float, Pieces]:
        """Return the cost and pieces of the cheapest way from a stop back to itself that is not a point."""
        pose = unit_pose_of(stop)
        cost, first, last, side = best_lap(self.kernel_data, self._space, pose, float(stop["z"]))
        return cost, [(side, math.tau)] if side else self._through_gates(pose, pose, first, last)[1]

    def _through_gates(self, a: UnitPose, b: UnitPose, first: int, last: int) -> tuple[float, Pieces]:
        gates = [first] if first >= 0 else []
        while gates and gates[-1] != last:
            gates.append(int(self._next_gate[gates[-1], last]))
        poses = [a, *poses_of(self._gates[gates]), b] if gates else [a, b]
        words = [clear_word(self.kernel_data.air, self.kernel_data.obstacles, *ends) for ends in pairwise(poses)]
        pieces = [piece for _, word in words for piece in zip(word[:3], word[3:], strict=True)]
        return min(sum(cost for cost, _ in words), BLOCKED), pieces
