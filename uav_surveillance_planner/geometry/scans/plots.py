"""Restates a fault for the user's own targets, where a plan has joined some areas into one."""

from collections.abc import Iterable
from dataclasses import replace

from ...faults import Change, Fault, Remedy, Subject
from ...faults.fault import changed
from ...values.mission import Mission


def _plots_by_target(mission: Mission) -> dict[str, list[str]]:
    joined = {target.name: target.extent.plots for target in mission.targets if target.extent and target.extent.plots}
    return {name: [plot.name for plot in plots] for name, plots in joined.items()}


def own_names(mission: Mission, names: Iterable[str]) -> list[str]:
    """Return some targets' names, with those of its plots in place of each joined area's."""
    plots = _plots_by_target(mission)
    return [own for name in names for own in plots.get(name, [name])]


def for_plots(mission: Mission, faults: Iterable[Fault]) -> list[Fault]:
    """Return faults whose subjects and remedies name the plots, in place of each area that was joined from them."""
    plots = _plots_by_target(mission)
    if not plots:
        return list(faults)

    def own_subjects(subject: Subject) -> list[Subject]:
        if subject.kind == "target" and subject.name in plots:
            return [Subject("target", name) for name in plots[subject.name]]
        return [subject]

    def own_changes(change: Change) -> list[Change]:
        if change.subject is None:
            return [change]
        return [replace(change, subject=subject) for subject in own_subjects(change.subject)]

    restated = []
    for fault in faults:
        subjects = [own for subject in fault.subjects for own in own_subjects(subject)]
        remedies = [Remedy([own for each in remedy.changes for own in own_changes(each)]) for remedy in fault.remedies]
        restated.append(changed(fault, subjects=subjects, remedies=remedies))
    return restated
