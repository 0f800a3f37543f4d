"""What every stage of building a mission needs to know."""

import math
from dataclasses import replace
from functools import cached_property

from ..faults import Change, Fault, Figure, Remedy, Subject
from ..faults.fault import changed
from ..geometry.compass import compass_of
from ..geometry.geodesy import frame_of
from ..geometry.sight import visited_places
from ..geometry.timing import ground_speed
from ..geometry.track import cruise_start_of, height_of
from ..values.aircraft_performance import equivalent_airspeed, guidance_period
from ..values.errors import InfeasibleError, InputError
from ..values.flight_parts import Airfield
from ..values.mission_parts import Target
from ..values.plan import Plan, flight_in
from ..verification.checks.airspace import Airspace
from ..verification.checks.view import view_shortfall
from .firmware import Autopilot
from .items import NO_PARAMS, Command, Frame, Item, Params
from .options import FOR_EVER, LANDING_NEEDS_PLACE, FlightOptions, with_camera
from .scan_settings import ScanSetting, scan_setting

_LARGEST_ACCEPTANCE = 255.0
_LARGEST_RESERVE_SHARE = 0.7
# A loiter's own law takes over this long before its circle is reached, to roll in.
_ROLL_IN_SECONDS = 0.75


def check_options_suit(plan: Plan, options: FlightOptions) -> None:
    """Refuse choices that would change what a whole flight has planned."""
    flight = plan.route.flight
    if flight is None:
        return
    clashes = [
        ("laps", "--laps; change the mission's laps", options.laps != 1),
        ("landing", "--land; change the mission's recovery", options.landing is not None),
        ("ending", f"--ending {options.ending}", options.ending not in ("none", "land")),
        ("takeoff_heading", "--takeoff-heading; change the launch's heading_deg", options.takeoff_heading is not None),
        ("takeoff", "--takeoff; give the mission a launch", options.takeoff and flight.takeoff is None),
    ]
    for option, advice, is_given in clashes:
        if is_given:
            raise InputError(
                Fault(
                    "option_conflict",
                    "this plan is a whole flight, which is flown as planned",
                    typed=": leave out {advice}",
                    option=option,
                    advice=advice,
                )
            )


def _with_airfields(plan: Plan, options: FlightOptions, recovery: Airfield) -> FlightOptions:
    frame = frame_of(plan)
    home = plan.mission.launch or recovery
    heading = compass_of(flight_in(plan.route).landing.yaw - frame.convergence(recovery.x, recovery.y))
    landing = (*frame.place(recovery.x, recovery.y), heading % 360)
    return replace(options.in_flight(), home=options.home or frame.place(home.x, home.y), landing=landing)


def with_base(plan: Plan, options: FlightOptions) -> FlightOptions:
    """Fill in home, and the place for a landing, from a whole flight's airfields or from the mission's base.

    It lands at a base as the tour passes over.
    """
    if recovery := plan.mission.landing_field:
        return _with_airfields(plan, options, recovery)
    base = plan.mission.base
    if base is None:
        if options.ending == "land" and not options.landing:
            raise InputError(LANDING_NEEDS_PLACE)
        return options
    frame = frame_of(plan)
    place = frame.place(base.x, base.y)
    passing = next(visit for visit in plan.route.visits if plan.mission.is_base(visit.target))
    heading = compass_of(passing.pose.yaw - frame.convergence(base.x, base.y))
    landing = options.landing or ((*place, heading % 360) if options.ending == "land" else None)
    return replace(options, home=options.home or place, landing=landing)


class ExportContext:
    """A plan, the autopilot that will fly it, and the user's choices. Points are east + i north."""

    def __init__(self, plan: Plan, autopilot: Autopilot, options: FlightOptions) -> None:
        options = with_camera(with_base(plan, options), plan.mission.vehicle.camera)
        self.plan = plan
        self.mission = plan.mission
        self.autopilot = autopilot
        self.options = options
        self.frame = frame_of(plan)
        self.airspace = Airspace(plan.mission)
        self.elevation = self.frame.origin.elevation
        if options.laps == FOR_EVER and not autopilot.jumps_for_ever:
            raise InputError(
                Fault(
                    "option_conflict",
                    "{autopilot} cannot repeat for ever; give a number of laps",
                    autopilot=autopilot.title,
                    option="laps",
                )
            )
        if self.elevation is None and autopilot.is_px4:
            raise InputError(
                Fault(
                    "elevation_needed",
                    "PX4 needs heights above sea level; give the origin its {key.origin.elevation}",
                    typed=", or give --elevation",
                    path=("origin", "elevation"),
                )
            )
        vehicle = plan.mission.vehicle
        self.speed = vehicle.speed
        self.targets = visited_places(plan.mission)
        self.flight = plan.route.flight
        self.start = cruise_start_of(plan)
        self.start_z = height_of(plan.mission, self.start)
        heights = [height_of(plan.mission, visit.pose) for visit in plan.route.visits]
        self.airspeed = equivalent_airspeed(vehicle.speed, (self.elevation or 0.0) + (min(heights) + max(heights)) / 2)
        self.period = options.guidance_period or min(guidance_period(vehicle), autopilot.stock_period)
        place = options.home or options.landing
        self.home = complex(*self.frame.to_local(*place[:2])) if place else 0j

    @cached_property
    def scan_settings(self) -> dict[int, ScanSetting]:
        """The setting of each visit that is a scan, by its index."""
        targets = {target.name: target for target in self.mission.targets}
        visits = enumerate(self.plan.route.visits)
        return {k: scan_setting(self.mission, targets[visit.target], visit) for k, visit in visits if visit.scan}

    @property
    def picture_interval(self) -> float:
        """The fewest seconds between two pictures, in a dwell or a scan."""
        seconds = [math.floor(100 * each.interval) / 100 for each in self.scan_settings.values()]
        camera = self.mission.vehicle.camera
        return max(min([self.options.photo_interval, *seconds]), camera.min_interval if camera else 0.0)

    @property
    def capacity(self) -> int:
        """How many items the mission may have, counting home."""
        stored = self.options.max_items or self.autopilot.capacity
        return stored if self.autopilot.stores_home else stored + 1

    @property
    def has_obstacles(self) -> bool:
        return self.mission.has_zones or self.mission.terrain is not None

    @property
    def changes_height(self) -> bool:
        """Whether the waypoints are at different heights."""
        return self.mission.terrain is not None or self.flight is not None

    @property
    def laps(self) -> int:
        return self.flight.laps if self.flight else self.options.laps

    @property
    def has_mount(self) -> bool:
        """Whether the camera can be aimed."""
        camera = self.mission.vehicle.camera
        return camera is None or not camera.fixed

    def ground(self, point: complex, what: str) -> float:
        """Return the ground's height, as all heights are here: 0 if it is flat, else above sea level."""
        if self.mission.terrain is None:
            return 0.0
        from ..elevation.ground import ground_of

        height = ground_of(self.mission).height(point.real, point.imag)
        if math.isnan(height):
            raise InfeasibleError(
                Fault(
                    "place_over_unknown_ground",
                    "{place} {cause}",
                    place=what,
                    cause=ground_of(self.mission).why_unknown(point.real, point.imag),
                    x=Figure(point.real, "m"),
                    y=Figure(point.imag, "m"),
                )
            )
        return height

    def reserve_remedies(self, reserve: float) -> list[Remedy]:
        """Return the remedy that raises the reserve, unless that would leave too little of the battery to fly on."""
        if reserve > _LARGEST_RESERVE_SHARE * (self.mission.vehicle.endurance or math.inf):
            return []
        return [Remedy([self.own_change("reserve", reserve)])]

    def own_change(self, key: str, value: float) -> Change:
        """Return a change to a key that each member of a fleet may have its own value of."""
        aircraft = self.plan.route.aircraft
        return Change((key,), value, Subject("aircraft", aircraft) if aircraft else None)

    def shortfall(self, target: Target, centre: complex, radius: float, z: float) -> float:
        """Return how far a circle lies beyond one of `targets`' region and its margin."""
        return view_shortfall(self.mission, target, centre, radius, z - target.height)

    def ground_speed(self, course: float) -> float:
        return ground_speed(self.mission, course)

    def lead(self, course: float) -> float:
        """Return how far from a waypoint the autopilot turns for the next, and runs the items that follow it."""
        lead = self.autopilot.lead * self.period * self.ground_speed(course)
        if not self.autopilot.takes_acceptance:
            return lead
        return max(min(lead, _LARGEST_ACCEPTANCE, 1.2 * self.mission.vehicle.turn_radius), 1.0)

    def entry_lead(self, course: float) -> float:
        """Return the `lead` of the waypoint at which a loiter begins."""
        lead = self.lead(course)
        return min(lead, _ROLL_IN_SECONDS * self.ground_speed(course)) if self.autopilot.takes_acceptance else lead

    def placed(self, command: Command, point: complex, height: float, params: Params = NO_PARAMS) -> Item:
        lat, lon = (round(degrees, 7) for degrees in self.frame.place(point.real, point.imag))
        frame = Frame.ABOVE_HOME if self.elevation is None else Frame.SEA_LEVEL
        return Item(command, params, frame, lat, lon, round(height + (self.elevation or 0.0), 2))

    def waypoint(self, point: complex, height: float, acceptance: float = 0.0) -> Item:
        """Return a waypoint item, with its acceptance radius in metres where the autopilot takes one.

        Left to itself, ArduPlane accepts a waypoint in a gentle turn so late that it overshoots.
        """
        radius = float(max(round(acceptance), 1)) if acceptance and self.autopilot.takes_acceptance else 0.0
        return self.placed(Command.WAYPOINT, point, height, (0.0, radius, 0.0, self.autopilot.any_yaw))

    def home_item(self) -> Item:
        try:
            ground = self.ground(self.home, "home")
        except InfeasibleError as error:
            raise InfeasibleError(
                changed(error.refusals[0], typed=". --home gives that place", option="home")
            ) from None
        return replace(self.placed(Command.WAYPOINT, self.home, ground), frame=Frame.SEA_LEVEL)

    def point_of(self, item: Item) -> complex:
        return complex(*self.frame.to_local(item.lat, item.lon))
