"""Turns refusals and warnings into what the page shows: each with its things, its field and its buttons."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from ...faults import Change, Fault, FieldPath, Remedy, Subject
from ...faults.fault import as_fault, changed
from ...values.errors import PlannerError
from ..document.identities import id_at
from ..document.reading import Reading
from ..document.things import STATIONS, Thing
from ..document.values import entries_at, value_at
from ..keys.times import clock_of
from .remedies import for_all, in_clock_times, rounded, title_of
from .voice import as_sentence, said, statement

_MOST_SHOWN = 50
# So many faults of one kind are listed as one.
_FEWEST_FOLDED = 3
_SKIPPED = "target_skipped"
# These tell what the planner did, and nothing is wrong.
_NOTES = ("lanes_shared",)
# Elevation files are the answer to these.
_WANTING_TERRAIN = ("flat_ground_assumed", "ground_not_flat", "ground_unknown", "on_unknown_ground", "terrain_needed")


@dataclass(frozen=True)
class Offer:
    """A remedy's button."""

    title: str
    changes: Sequence[Change]


@dataclass(frozen=True)
class Problem:
    """A fault as the page shows it.

    Attributes:
        severity: "refusal", "warning" or "note".
        message: the whole of it.
        brief: what it says on its own field, which needs no word on where that is.
        things: the ids of the things that it is about.
        field_id: the id of the key at fault, if there is one.
        offers_terrain: whether to offer the dialog that gets terrain.
        alike: if it stands for several faults of one kind, the first few of those.
    """

    code: str
    severity: str
    message: str
    brief: str
    things: list[str]
    field_id: str
    remedies: list[Offer]
    offers_terrain: bool
    alike: list["Problem"] = field(default_factory=list)


def _subject_of(thing: Thing, reading: Reading) -> Subject:
    """Return what a fault calls a thing."""
    if thing.kind in STATIONS:
        owner = thing.path[:-1] if thing.path else ()
        return Subject(thing.kind, str(value_at(reading.values, [*owner, "name"])) if owner else "")
    if thing.kind == "boundary":
        return Subject("boundary")
    return Subject("zone" if thing.kind == "zone" else "target", thing.name)


def _kind_of(fault: Fault) -> tuple[str, ...]:
    """Return what is the same for the faults that are listed as one. The skipped targets always are."""
    if fault.code == _SKIPPED:
        return (fault.code,)
    return (fault.code, fault.wording, *(step for step in fault.path if isinstance(step, str)))


class _Problems:
    """Finds the things and the fields of faults, in one revision of a mission."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._clock = clock_of(value_at(reading.values, ["start_time"]))
        self._things = {_subject_of(thing, reading): thing for thing in reading.things}
        self._by_path = {thing.path: thing for thing in reading.things if thing.path}

    def _thing_of(self, subject: Subject) -> Thing | None:
        # A member with no station of its own uses the mission's.
        shared = Subject(subject.kind) if subject.kind in (*STATIONS, "boundary") else subject
        return self._things.get(subject) or self._things.get(shared)

    def things_of(self, fault: Fault) -> list[str]:
        starts = (tuple(fault.path[:length]) for length in range(len(fault.path), 0, -1))
        found = [*map(self._by_path.get, starts), *map(self._thing_of, fault.subjects)]
        return list(dict.fromkeys(thing.id for thing in found if thing))

    def _path_to(self, subject: Subject | None) -> FieldPath | None:
        if subject is None:
            return ()
        if subject.kind == "aircraft":
            members = entries_at(self._reading.values, "fleet")
            return next((path for path, member in members if str(value_at(member, ["name"])) == subject.name), None)
        thing = self._thing_of(subject)
        return thing.path if thing else None

    def _field_of(self, fault: Fault) -> FieldPath:
        """Return the path of the key at fault, or else of the one key that the first remedy changes."""
        if fault.path or not fault.remedies:
            return fault.path
        change, *others = fault.remedies[0].changes
        owner = self._path_to(change.subject)
        if owner is None or not change.path or any(other.subject != change.subject for other in others):
            return ()
        return (*owner, *change.path)

    def _offer(self, remedy: Remedy) -> Offer | None:
        """Return a remedy's button, or None if it is for a zone of a file, which the editor does not change."""
        things = [self._thing_of(change.subject) for change in remedy.changes if change.subject]
        from_files = [thing for thing in things if thing and thing.path is None]
        if from_files and (self._reading.mission is None or {"zone", "boundary"} & {own.kind for own in from_files}):
            return None
        remedy = rounded(in_clock_times(remedy, self._clock))
        return Offer(title_of(remedy), remedy.changes)

    def _offers(self, fault: Fault) -> list[Offer]:
        offers = [offer for remedy in fault.remedies if (offer := self._offer(remedy))]
        # Few know an encoding by its name, but anyone can tell which word is right.
        samples = fault.figures.get("samples", ())
        if len(samples) == len(offers):
            return [replace(offer, title=f"Read it as “{own}”") for offer, own in zip(offers, samples, strict=True)]
        return offers

    def _problem(self, fault: Fault, is_refusal: bool) -> Problem:
        path = self._field_of(fault)
        message = said(fault)
        mild = "note" if fault.code in _NOTES else "warning"
        # A file's field does not show the row at fault.
        is_on_its_field = fault.path and not any(subject.kind == "file" for subject in fault.subjects)
        return Problem(
            fault.code,
            "refusal" if is_refusal else mild,
            message,
            as_sentence(statement(fault)) if is_on_its_field else message,
            self.things_of(fault),
            id_at(self._reading.values, path) if path else "",
            self._offers(fault),
            fault.code in _WANTING_TERRAIN,
        )

    def _folded(self, faults: list[Fault], is_refusal: bool) -> Problem:
        alike = [self._problem(fault, is_refusal) for fault in faults[:_MOST_SHOWN]]
        things = list(dict.fromkeys(thing for fault in faults for thing in self.things_of(fault)))
        message = f"{alike[0].message} (and {len(faults) - 1} more like it)"
        first = self._for_all(faults[0], faults) if is_refusal else faults[0]
        return replace(alike[0], message=message, things=things, remedies=self._offers(first), alike=alike)

    @staticmethod
    def _for_all(fault: Fault, alike: list[Fault]) -> Fault:
        """Return a refusal whose remedies also mend those like it, since no plan comes until all are mended."""
        return changed(fault, remedies=[for_all(remedy, alike) for remedy in fault.remedies])

    def listed(self, messages: Iterable[str], *, is_refusal: bool) -> list[Problem]:
        """Return a problem for each distinct fault, or for each kind of which there are many."""
        distinct = {(str(fault), fault.path): fault for fault in map(as_fault, messages)}
        kinds: dict[tuple[str, ...], list[Fault]] = {}
        for fault in distinct.values():
            kinds.setdefault(_kind_of(fault), []).append(fault)
        problems = []
        for faults in kinds.values():
            if len(faults) >= (2 if faults[0].code == _SKIPPED else _FEWEST_FOLDED):
                problems.append(self._folded(faults, is_refusal))
            elif is_refusal:
                problems += [self._problem(self._for_all(fault, faults), is_refusal) for fault in faults]
            else:
                problems += [self._problem(fault, is_refusal) for fault in faults]
        return problems


def problems_of(reading: Reading, refusal: PlannerError | None, warnings: Iterable[str]) -> list[Problem]:
    """Return what the page shows of a mission's faults, or else of the planner's refusal, and of some warnings."""
    problems = _Problems(reading)
    error = reading.error or refusal
    refusals = problems.listed(error.refusals if error else (), is_refusal=True)
    return [*refusals, *problems.listed(warnings, is_refusal=False)]
