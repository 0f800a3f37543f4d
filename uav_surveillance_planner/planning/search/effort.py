"""How much work a search is given, and how hot it runs. Without a time limit, these numbers alone set its length."""

import math
from dataclasses import dataclass

import numpy as np

from ..problem.tasks.task_set import TaskSet
from .initial.effort import FEW_TARGETS, CetspEffort, cetsp_effort

# Steps among zones or terrain cost about the square of this more, so the fixed effort takes fewer.
_ZONE_SLOWNESS = 3
_TERRAIN_SLOWNESS = 4
# The steps of one run.
_STEPS_A_POINT = 300
_STEPS_A_PIECE = 1200
_LEAST_PIECE_STEPS = 6_000
_MOST_PIECE_STEPS = 300_000
# Steps between routes are smaller than those within one.
_FOR_SEVERAL_ROUTES = 1.6
_SKETCH_STEPS_A_POINT = 1300
# A step round a task that is left out is always of the slowest kind.
_SKETCH_STEPS_AN_OPTIONAL_POINT = 1050
_SKETCH_STEPS_A_PIECE = 150
_MOST_SKETCH_STEPS = 8e5
# Roughly what a step takes. They only set how many runs a time limit is divided into.
_POINT_STEP_SECONDS = 2e-4
_PIECE_STEP_SECONDS = 2e-4
_SKETCH_STEP_SECONDS = 4e-6
# Where turns and regions are this small against the legs, a sketch is nearly exact.
_NEGLIGIBLE = 0.02
# The last fraction of a cooling, in which the temperature falls to almost nothing.
_QUENCH = 0.15


@dataclass(frozen=True)
class Heats:
    """The first and the last temperatures of a cooling, in usual legs, for steps at points and at pieces.

    A point's usual leg counts as at most `most_turns` turns, where a sketch has settled the rest.
    """

    points: tuple[float, float]
    pieces: tuple[float, float] = (0.25, 0.025)
    most_turns: float = math.inf
    quenches: bool = True

    def at(self, fraction: float, point_leg: float, piece_leg: float) -> tuple[float, float]:
        """Return the two temperatures in seconds, once a fraction of the cooling is done."""
        point_heat, piece_heat = (first * (last / first) ** fraction for first, last in (self.points, self.pieces))
        quench = min((1 - fraction) / _QUENCH + 0.02, 1.0) if self.quenches else 1.0
        return quench * point_heat * point_leg, quench * piece_heat * piece_leg


HOT = Heats((1.2, 0.2))
WARM = Heats((0.3, 0.2))
FOR_A_SKETCH = Heats((1.2, 0.02), (1.2, 0.02), quenches=False)
AFTER_A_SKETCH = Heats((1.6, 0.4), most_turns=8.0)
RESUMING = Heats((0.53, 0.13), most_turns=8.0)
AFTER_AN_EXACT_SKETCH = Heats((0.08, 0.02), (0.02, 0.003), most_turns=8.0)
FOR_A_LAYOUT = Heats((0.03, 0.01), (0.1, 0.01), most_turns=8.0)
AFTER_LAYOUTS = Heats((0.1, 0.03), most_turns=8.0)


@dataclass(frozen=True)
class Effort:
    """The work of one run of a search.

    Attributes:
        points: how many points there are.
        pieces: how many pieces the lines and areas have, in their first layouts.
        point_steps: the steps round points.
        piece_steps: the steps round pieces.
        sketch_steps: the steps of a sketch that is nearly exact; 0 if the routes need no sketch.
        slowness: by what factor zones or terrain cut the steps round points.
        turn: about how many seconds the choice of one pose is worth.
        forfeit: seconds that are far more than any route takes.
        cetsp: the work on straight-line tours through the regions, if there is any.
    """

    points: int
    pieces: int
    point_steps: float
    piece_steps: float
    sketch_steps: float
    slowness: int
    turn: float
    forfeit: float
    cetsp: CetspEffort | None

    @property
    def steps(self) -> float:
        return self.point_steps + self.piece_steps

    @property
    def has_many_points(self) -> bool:
        return self.points > FEW_TARGETS

    @property
    def piece_repeats(self) -> int:
        """How many steps are made round a piece for each round a point."""
        if not (self.points and self.pieces and self.point_steps):
            return 1
        return min(max(round(self.piece_steps / self.pieces / (self.point_steps / self.points)), 1), 8)

    def is_sketch_exact(self, usual_leg: float) -> bool:
        return self.turn < _NEGLIGIBLE * usual_leg and self.slowness == 1 and not self.pieces

    def seconds_a_run(self, is_sketch_exact: bool) -> float:
        seconds = self.sketch_steps * _SKETCH_STEP_SECONDS
        if not is_sketch_exact:
            seconds += (
                self.point_steps * self.slowness**2 * _POINT_STEP_SECONDS + self.piece_steps * _PIECE_STEP_SECONDS
            )
        return max(seconds, 0.02)


def _slowness(task_set: TaskSet) -> int:
    problem = task_set.aircraft[0].problem
    if problem.terrain_model:
        return _TERRAIN_SLOWNESS
    if problem.mission.has_zones:
        return _ZONE_SLOWNESS
    return 1


def effort_for(task_set: TaskSet, fraction: float) -> Effort:
    """Return a fraction of the fixed effort for some tasks."""
    model = task_set.model
    tasks = model.tasks
    seconds = model.terms["seconds"]
    is_point = ~tasks["is_piece"] & ~tasks["is_base"]
    singles = sum(map(len, task_set.single_tasks.values()))
    points = int(is_point.sum())
    pieces = singles - points + sum(len(group.layouts[0]) for group in task_set.groups)
    slowness = _slowness(task_set)
    point_steps = min(_STEPS_A_POINT * points, 20_000 + 12 * points) / slowness
    if len(model.terms) > 1 and slowness == 1:
        point_steps *= _FOR_SEVERAL_ROUTES
    piece_steps: float = min(_STEPS_A_PIECE * pieces, _MOST_PIECE_STEPS)
    if task_set.groups:
        piece_steps = max(piece_steps, _LEAST_PIECE_STEPS)
    # Only the legs between two pieces are remembered, so among points a piece's steps are as slow as theirs.
    piece_steps /= 1 + 2 * slowness**2 * points / max(points + pieces, 1)
    sketch_steps = 0.0
    if task_set.routing.has_choices or model.terms["has_clock"].any():
        for_points = np.where(tasks["priority"][is_point] > 0, _SKETCH_STEPS_AN_OPTIONAL_POINT, _SKETCH_STEPS_A_POINT)
        sketch_steps = min(float(for_points.sum()) + _SKETCH_STEPS_A_PIECE * pieces, _MOST_SKETCH_STEPS)
    reaches = model.services["reach"][:, is_point] if points else np.zeros((1, 1))
    turn = float(seconds.mean() * (1 + np.median(reaches)))
    dwells = model.services["dwell"].max(axis=0, initial=0, where=model.services["dwell"] < math.inf).sum()
    extent = np.abs(model.services["x"]).max() + np.abs(model.services["y"]).max()
    last_opening = model.windows[:, 0].max(initial=0.0)
    forfeit = 1e3 * float(
        seconds.max() * (2 * extent * math.sqrt(len(tasks)) + 20 * len(tasks) + dwells) + last_opening
    )
    cetsp = cetsp_effort(task_set.routing.mission) if pieces <= points else None
    return Effort(
        points,
        pieces,
        fraction * point_steps,
        fraction * piece_steps,
        fraction * sketch_steps,
        slowness,
        turn,
        forfeit,
        cetsp,
    )
