"""Puts a mission together: its items, its fence and its parameters, fitted to the autopilot and checked."""

import math
from dataclasses import dataclass, replace

import shapely

from ...elevation.flat_ground import check_flat_ground
from ...faults import Change, Fault, Figure, Remedy
from ...faults.fault import changed
from ...geometry.airspace import with_zones_near
from ...geometry.geodesy import frame_of
from ...values.errors import InfeasibleError
from ...values.plan import Plan
from ...verification import verify_plan
from ...verification.checks.shapes import pieces_along
from ..export_context import ExportContext, check_options_suit, with_base
from ..firmware import Autopilot
from ..items import Item
from ..options import FlightOptions
from ..parameters import Parameter
from ..returns.sequences import with_returns
from ..transits.airfields import launch_warnings
from ..transits.circuits import Holding, Transit, circle_size, way_from
from ..transits.departure import Departure, departure_of
from ..transits.duration import duration_warnings, whole_flight_seconds
from ..transits.landing_heights import above_home
from ..transits.returns import Return
from .advice import warnings_about
from .camera_commands import stowing_items
from .decoding import check_items
from .fence import Fence, check_home_in_fence
from .needed_parameters import parameters_relied_on
from .route_items import RouteItems

_COARSER_STEPS_DEG = (15, 22, 30, 45)
_FILLED_SHARE = 0.8
_ITEMS_A_SORTIE = 30
_APPROACH_METRES = 1000.0


@dataclass(frozen=True)
class AutopilotMission:
    """Everything that an autopilot is given for one route. `items` starts with home, and ends with any returns."""

    context: ExportContext
    items: list[Item]
    fence: Fence
    parameters: list[Parameter]
    warnings: list[Fault]
    seconds: float  # of the whole flight; infinite if it repeats for ever
    joining: Transit | None  # from the climb, or from where the aircraft waits, to the start
    leaving: Transit | None  # from the tour to home or the landing
    failsafe: Return | None


@dataclass(frozen=True)
class _Fitted:
    """The items of an `undisturbed` flight, and all `items`, with its returns."""

    builder: RouteItems
    undisturbed: list[Item]
    items: list[Item]
    failsafe: Return | None
    warnings: list[Fault]


def _too_many_items(context: ExportContext, count: int, capacity: int) -> Fault:
    """Return the refusal of a route that does not fit, with the number of sorties that would each have few enough."""
    fault = Fault(
        "too_many_items",
        "the mission needs {count} items, and {autopilot} holds {capacity}. ",
        count=count,
        autopilot=context.autopilot.title,
        capacity=capacity,
        option="max_items",
    )
    flags = ", use a coarser --turn-step, or give --max-items if yours holds more"
    if not context.scan_settings:
        return changed(fault, wording=fault.wording + "Split the targets into several missions", typed=flags)
    # Each sortie has its own way out and back, and they do not come out even.
    share = _FILLED_SHARE * max(capacity - _ITEMS_A_SORTIE, 1) / count
    sorties = math.ceil(1 / share)
    seconds = context.plan.route.tour_time * share + _way_out_and_back(context)
    seconds = math.ceil(max(seconds, _farthest_sortie(context)))
    wording = fault.wording + "About {sorties} sorties would fit"
    limits = "max_sorties: {max_sorties} and max_tour_time: {max_tour_time:.0f}"
    remedies = []
    if context.mission.base or context.mission.launch:
        typed = ": plan with " + limits
        remedies.append(Remedy([Change(("max_sorties",), sorties + 1), context.own_change("max_tour_time", seconds)]))
    else:
        wording += ": plan with a {key.base} or a {key.launch}"
        typed = ", " + limits
    return changed(
        fault,
        wording=wording,
        typed=typed + flags,
        remedies=remedies,
        sorties=sorties,
        max_sorties=sorties + 1,
        max_tour_time=Figure(seconds, key="max_tour_time"),
    )


def _way_out_and_back(context: ExportContext) -> float:
    """Return about the seconds that each sortie's tour takes to reach its scans and to return."""
    if context.flight:
        return 0.0
    home = context.mission.base or context.mission.start
    away = [math.hypot(visit.pose.x - home.x, visit.pose.y - home.y) for visit in context.plan.route.visits]
    return (
        2
        * min(metres for metres, visit in zip(away, context.plan.route.visits, strict=True) if visit.scan)
        / context.speed
    )


def _farthest_sortie(context: ExportContext) -> float:
    """Return about the seconds of a sortie that only reaches the farthest end of a scan, and turns back."""
    home = context.mission.base or context.mission.launch or context.mission.start
    scans = [visit for visit in context.plan.route.visits if visit.scan]
    pieces = [piece for visit in scans for piece in pieces_along(visit.pose, visit.imaging_track)]
    farthest = max(abs(end - complex(home.x, home.y)) for piece in pieces for end in (piece.start, piece.end))
    return (2 * farthest + math.tau * circle_size(context.mission)) / context.speed


def _with_returns(context: ExportContext, builder: RouteItems, items: list[Item]) -> tuple[list[Item], Return | None]:
    transits = filter(None, (builder.joining, builder.ending.transit))
    pieces = [piece for transit in transits for piece in pieces_along(transit.start, transit.segments)]
    return with_returns(context, items, builder.ending, pieces, builder.fence.barriers, stowing_items(context))


def _fitted(context: ExportContext, holding: Holding | None, departure: Departure | None) -> _Fitted:
    """Return a mission that fits the autopilot.

    Unless the user chose the waypoints' spacing in turns, widen it until the mission fits.
    """
    autopilot = context.autopilot
    options = context.options
    capacity = options.max_items or autopilot.capacity
    steps = [] if options.turn_step else list(_COARSER_STEPS_DEG)
    warnings: list[Fault] = []
    while True:
        builder = RouteItems(context, holding, departure)
        undisturbed = builder.items()
        items, failsafe = _with_returns(context, builder, undisturbed)
        if len(items) <= context.capacity:
            return _Fitted(builder, undisturbed, items, failsafe, warnings)
        count = len(items)
        if not autopilot.stores_home:
            count -= 1
        steps = [step for step in steps if math.radians(step) > builder.turn_waypoints.step + 1e-9]
        if not steps:
            raise InfeasibleError(_too_many_items(context, count, capacity))
        context = ExportContext(context.plan, autopilot, replace(options, turn_step=math.radians(steps[0])))
        warnings = [
            Fault(
                "turns_coarsened",
                "to fit in {capacity} items, turns have a waypoint only every {step}",
                capacity=capacity,
                step=Figure(steps[0], "°"),
                option="turn_step",
            )
        ]


def _with_zones_on_the_way(plan: Plan, options: FlightOptions, holding: Holding | None) -> Plan:
    """Return the plan with more of its other zones in `keep_out`.

    The ways to the start, home and the landing must go round other zones that the tour never came near.
    """
    mission = plan.mission
    if not mission.other_zones or not mission.origin:
        return plan
    ends = [frame_of(plan).to_local(*place[:2]) for place in filter(None, (options.home, options.landing))]
    if holding:
        ends.append((holding.circle.centre.real, holding.circle.centre.imag))
    first = plan.route.visits[0].pose
    ways = shapely.multipoints([(0, 0), (mission.start.x, mission.start.y), (first.x, first.y), *ends]).convex_hull
    return replace(plan, mission=with_zones_near(mission, ways, _APPROACH_METRES + 4 * circle_size(mission)))


def check_can_join(mission: AutopilotMission, holding: Holding) -> None:
    """Refuse a circle from which a mission's start cannot be reached. It is far quicker than building it again."""
    if not holding.passes_start:
        way_from(mission.context.mission, holding.circle, mission.context.start)


def build_mission(
    plan: Plan, autopilot: Autopilot, options: FlightOptions, holding: Holding | None = None
) -> AutopilotMission:
    """Return items whose own track, decoded again after rounding, has been checked.

    With `holding`, the mission begins where an aircraft in flight waits for it.
    """
    verify_plan(plan)
    check_flat_ground(plan.mission)
    check_options_suit(plan, options)
    knows_home = bool(plan.mission.launch or options.home or (options.takeoff and not holding))
    plan = _with_zones_on_the_way(plan, with_base(plan, options), holding)
    context = ExportContext(plan, autopilot, options.in_flight() if holding else options)
    departure = departure_of(context) if context.options.takeoff else None
    fitted = _fitted(context, holding, departure)
    builder = fitted.builder
    items = fitted.undisturbed
    failsafe = fitted.failsafe
    warnings = list(fitted.warnings)
    check_items(context, items, builder.fence)
    if departure:
        warnings += departure.warnings
    warnings += launch_warnings(context)
    warnings += warnings_about(context, builder.quantised_visits, items, failsafe)
    if failsafe:
        warnings += failsafe.warnings
    warnings += builder.ending.warnings + builder.fence.warnings + check_home_in_fence(context, builder.fence)
    seconds = whole_flight_seconds(context, departure, builder.ending.transit, items)
    return AutopilotMission(
        context=context,
        items=above_home(context, fitted.items) if knows_home else fitted.items,
        fence=builder.fence,
        parameters=parameters_relied_on(context, items, builder.fence, failsafe),
        warnings=warnings + duration_warnings(context, seconds),
        seconds=seconds,
        joining=builder.joining,
        leaving=builder.ending.transit,
        failsafe=failsafe,
    )
