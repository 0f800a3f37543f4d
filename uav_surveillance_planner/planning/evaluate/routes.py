"""A solution of the model: each route's stops in order, with what they add up to."""

from dataclasses import dataclass

import numpy as np
from numba import from_dtype, types

from ...compute.arrays import Floats, Ints, Record, Records
from ...compute.bundles import Bundle, bundle_type, member
from ...compute.jit import FLOATS, INTS, inlined
from ...geometry.pose_batches import BATCH_SIZE, POSE_BATCH
from ..space.seams.detours import LEG_SPACE, SPACE_TYPE
from ..space.seams.records import BATCH_TYPE, KernelData, kernel_data_at
from ..space.seams.stops import STOP, STOPS_TYPE
from .model import MODEL_TYPE, NONE, Model
from .schedule import SCHEDULE, TIMED_VISIT

TOTALS = np.dtype(
    [
        # Every edit of a route keeps these up to date.
        ("size", "i8"),
        ("cost", "f8"),  # of its dwells and legs. The last stop's leg closes the lap, or is 0 if that is never flown
        ("way_in", "f8"),
        ("way_out", "f8"),
        ("priority", "f8"),
        ("required", "i8"),  # how many of its tasks are
        ("is_changed", "?"),
        # `assess` works these out, in seconds. Waits in the air are part of them.
        ("time", "f8"),  # what the objective counts. It is for one lap, with the way in and out at their weights
        ("initial", "f8"),
        ("lap", "f8"),
        ("flight", "f8"),
        ("room", "f8"),  # how much longer a lap may be within the limits; negative if it is over one
        ("late_start", "f8"),  # past the limit on the initial time
        ("late", "f8"),  # past the windows and `land_by`
        ("launch", "f8"),
        ("latest_launch", "f8"),
        ("overdue", "f8"),  # past a replan's deadlines
        ("out_of_turn", "i8"),  # how many tasks are imaged again while others still wait
        ("postponed", "i8"),  # how many new targets are left to the next round
        ("last_waiting", "i8"),  # the positions of those two kinds of task, or -1 and the size
        ("first_imaged", "i8"),
        ("is_summarised", "?"),  # its summaries are up to date
        ("hope", "f8"),  # seconds that better poses might still save. The objective takes them as saved
    ],
    align=True,
)

SETTINGS = np.dtype(
    [
        ("is_sketch", "?"),  # legs are straight lines, and a point is imaged from the middle of its region
        ("turn_seconds", "f8"),  # what a sketch adds to each stop, for the turns that it leaves out
        ("shortens_longest", "?"),  # the aim is the soonest end of all aircraft's work, and else the fewest routes
        ("has_optional", "?"),  # some task may be left out by itself
        ("wanted_priority", "f8"),  # of all that is optional
        ("wanted_required", "i8"),  # how many tasks are required
        # What the energy charges, in seconds.
        ("longest_weight", "f8"),  # for a second of the longest work
        ("excess_weight", "f8"),  # for a second over a limit
        ("priority_weight", "f8"),  # for a priority of 1 that is left out
        ("sortie_weight", "f8"),  # for each route that is flown
        ("postponing_weight", "f8"),  # for a new target that is left to the next round
        ("forfeit", "f8"),  # for a required task that is left out, or a late start. It is far above any route's time
    ],
    align=True,
)

# Some stops in a row, as the clock sees them (Vidal, Crainic, Gendreau and Prins, 2013).
SUMMARY = np.dtype([("duration", "f8"), ("warp", "f8"), ("earliest", "f8"), ("latest", "f8")], align=True)


@dataclass
class Workspace(Bundle):
    """One thread's memory for costing routes."""

    spaces: Records = member(SPACE_TYPE[::1])  # one for each aircraft, since a space remembers that aircraft's gates
    pair: Records = member(BATCH_TYPE[::1])  # the two ends of a leg
    cached_pairs: Ints = member(INTS)  # a hash table of the legs between variants
    cached_legs: Floats = member(FLOATS)
    ways_in: Floats = member(FLOATS)  # to each pose of a batch
    ways_out: Floats = member(FLOATS)
    schedule: Record = member(from_dtype(SCHEDULE))
    visits: Records = member(from_dtype(TIMED_VISIT)[::1])
    window_of: Ints = member(INTS)  # the window that each task was last scheduled in
    is_counted: Ints = member(INTS)  # by target
    before: Records = member(from_dtype(SUMMARY)[:, ::1])  # by route and position: from the launch to there
    after: Records = member(from_dtype(SUMMARY)[:, ::1])  # and from there to the touchdown


WORKSPACE_TYPE = bundle_type(Workspace)


@dataclass
class Routes(Bundle):
    """Some routes, with all that is needed to cost them."""

    model: Model = member(MODEL_TYPE)
    settings: Record = member(from_dtype(SETTINGS))
    work: Workspace = member(WORKSPACE_TYPE)
    order: Ints = member(types.int64[:, ::1])  # the task at each position of each route
    totals: Records = member(from_dtype(TOTALS)[::1])
    stops: Records = member(STOPS_TYPE)  # by task. That of a task in no route is where it last was
    route_of: Ints = member(INTS)  # by task, or NONE
    position_of: Ints = member(INTS)


ROUTES_TYPE = bundle_type(Routes)


def new_workspace(model: Model) -> Workspace:
    count = len(model.tasks)
    slots = 2 ** min(2 * len(model.variants).bit_length(), 20)
    is_timed = (model.terms["has_clock"] | model.terms["has_round"]).any()
    shape = len(model.terms), count + 1 if is_timed else 1
    return Workspace(
        spaces=np.zeros(len(model.aircraft), LEG_SPACE),
        pair=np.zeros(2, POSE_BATCH),
        cached_pairs=np.zeros(slots, np.int64),
        cached_legs=np.zeros(slots),
        ways_in=np.zeros(BATCH_SIZE),
        ways_out=np.zeros(BATCH_SIZE),
        schedule=np.zeros(1, SCHEDULE)[0],
        visits=np.zeros(count, TIMED_VISIT),
        window_of=model.tasks["first_window"].copy(),
        is_counted=np.zeros(model.tasks["target"].max() + 1, np.int64),
        before=np.zeros(shape, SUMMARY),
        after=np.zeros(shape, SUMMARY),
    )


def empty_routes(model: Model, settings: Record, work: Workspace) -> Routes:
    count = len(model.tasks)
    stops = np.zeros(count, STOP)
    stops["target"] = model.tasks["target"]
    order = np.zeros((len(model.terms), count), np.int64)
    totals = np.zeros(len(model.terms), TOTALS)
    return Routes(model, settings, work, order, totals, stops, np.full(count, NONE), np.zeros(count, np.int64))


@inlined
def kernel_data_of(routes: Routes, route: int) -> KernelData:
    return kernel_data_at(routes.model.aircraft[routes.model.terms[route].aircraft])


@inlined
def space_of(routes: Routes, route: int) -> Record:
    return routes.work.spaces[routes.model.terms[route].aircraft]


@inlined
def service_of(routes: Routes, route: int, task: int) -> Record:
    return routes.model.services[routes.model.terms[route].aircraft, task]


@inlined
def task_at(routes: Routes, route: int, position: int) -> int:
    """Return the task at a position, which goes on round the lap past either end of the route."""
    size = routes.totals[route].size
    if not 0 <= position < size:
        position %= size
    return int(routes.order[route, position])


@inlined
def stop_at(routes: Routes, route: int, position: int) -> Record:
    return routes.stops[task_at(routes, route, position)]


@inlined
def exit_of(routes: Routes, stop: Record) -> Record:
    """Return where the leg from a stop begins. A fly-over and whole loops end where they began."""
    if stop.variant:
        return routes.model.exits[stop.variant]
    return stop


@inlined
def is_flown(routes: Routes, route: int) -> bool:
    return bool(routes.totals[route].size > routes.model.terms[route].bases)
