"""The operator that gives a line or an area another layout, or takes in one that was left out."""

from collections.abc import Iterator

import numpy as np

from ...compute.budget import Budget
from .annealer import LEFT_OUT, Annealer, Candidate
from .effort import FOR_A_LAYOUT

_STEPS_A_PIECE = 100
_NEIGHBOURS_SEEDED = 12


def has_layouts_to_try(annealer: Annealer) -> bool:
    groups = annealer.task_set.groups
    return any(group.priority or (group.priority is None and len(group.layouts) > 1) for group in groups)


def _has_other_layouts(annealer: Annealer, current: Candidate) -> bool:
    groups = zip(annealer.task_set.groups, current.layouts, strict=True)
    return any(group.priority != 0 and (len(group.layouts) > 1 or layout == LEFT_OUT) for group, layout in groups)


def _changes(annealer: Annealer) -> Iterator[tuple[int, int]]:
    """Yield a group and a layout to try for it, without end."""
    groups = annealer.task_set.groups
    wanted = [number for number, group in enumerate(groups) if group.priority != 0]
    options = [(number, layout) for number in wanted for layout in range(len(groups[number].layouts))]
    # The groups that are worth most are offered first, and then each group's likeliest layouts.
    options.sort(key=lambda option: (option[1], -(groups[option[0]].priority or 0.0)))
    while True:
        yield from list(options)
        annealer.draw.shuffle(options)


def _try_layouts(annealer: Annealer, current: Candidate, layouts: list[int], changed: int, budget: Budget) -> int:
    """Give some routes other layouts, and anneal them briefly round the group that changed. Return the steps."""
    chain = annealer.chain
    tasks = annealer.task_set.groups[changed].layouts[layouts[changed]]
    annealer.load(current.orders, current.stops, layouts, budget)
    annealer.complete(budget)
    is_listed = np.arange(_NEIGHBOURS_SEEDED) < chain.neighbour_counts[tasks, None]
    near = np.unique(chain.neighbours[tasks, :_NEIGHBOURS_SEEDED][is_listed])
    steps = _STEPS_A_PIECE * (len(tasks) + 4)
    if budget.seconds_left() > 0:
        annealer.cool(FOR_A_LAYOUT, steps, budget.for_steps(), np.concatenate([tasks, tasks, near]))
    return steps


def with_best_layouts(annealer: Annealer, current: Candidate, steps: float, budget: Budget) -> Candidate:
    """Return the best routes found by trying other layouts, for so many steps or else for the budget's time."""
    draw = annealer.draw
    optional = [number for number, group in enumerate(annealer.task_set.groups) if group.priority]
    changes = _changes(annealer)
    offered = 0
    steps_left = steps
    # However short the time is, each optional group is offered once.
    while offered < len(optional) or (budget.seconds_left() > 0 if budget.is_timed else steps_left > 0):
        changed, layout = next(changes)
        steps_left -= 1
        has_offered_all = offered >= len(optional)
        offered += int(changed in optional)
        if current.layouts[changed] == layout:
            if has_offered_all and not _has_other_layouts(annealer, current):
                break
            continue
        layouts = list(current.layouts)
        layouts[changed] = layout
        taken = [number for number in optional if current.layouts[number] != LEFT_OUT]
        if current.layouts[changed] == LEFT_OUT and taken and has_offered_all and draw.random() < 0.6:
            layouts[int(draw.choice(taken))] = LEFT_OUT
        steps_left -= _try_layouts(annealer, current, layouts, changed, budget)
        current = min(current, annealer.best(), key=lambda each: each.rank)
        annealer.report(budget.share_used() if budget.is_timed else 1 - steps_left / max(steps, 1), budget)
    return current
