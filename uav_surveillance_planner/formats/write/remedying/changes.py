"""Makes a remedy's changes to the values of a mission file."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ....faults import Change, Fault, FieldPath, Key, Remedy, Subject
from ....faults.parts import is_move
from ....values import validation as check
from ....values.errors import InputError
from ....values.mission import Mission
from ....values.mission_parts import NOT_INHERITED, Origin
from ...read.clock import clock_in, windows_in
from ...read.locating.places import Places, is_geographic
from ...read.locating.sources import crs_in, names_a_file
from ...read.mission_file import mission_from_document, places_of
from ...read.targets import POINT_KEYS
from ...read.values.fields import Fields
from ...read.values.mission_keys import SCAN_KEYS
from ..mission_document import whole_mission_document
from ..times import time_entry, window_entry
from .entries import Document, copied, entries_at, name_of, put, remove, rivals_of, value_at

_LISTS = {"target": ("targets",), "zone": ("keep_out", "other_zones", "height_limits"), "aircraft": ("fleet",)}
_STATIONS = ("launch", "recovery", "start", "base", "radio")
# A fleet's members take these from the mission, unless they have their own.
_SHARED_KEYS = ("vehicle", "max_initial_time", "max_tour_time", "reserve")
# A member that has any of one of these sections inherits nothing of it.
_WHOLE_SECTIONS = (("vehicle", "camera"), ("vehicle", "hover"), ("launch",), ("recovery",), ("start",))
# About a centimetre.
_DEGREE_DIGITS = 7


def _takes_default(target: Any, key: str | int) -> bool:
    """Tell whether a key of `target_defaults` is for this kind of target."""
    is_line = value_at(target, ["line"]) is not None
    is_point = not is_line and value_at(target, ["area"]) is None
    if key in ("from_side", "width"):
        return is_line
    if key in SCAN_KEYS:
        return not is_point
    return is_point or key not in POINT_KEYS


def _not_found(subject: Subject, files: list[Any]) -> InputError:
    name = check.shown(subject.name)
    if not files:
        wording = "the mission has no {kind} called {name}, so the remedy does not fit it"
        return InputError(Fault("remedy_does_not_fit", wording, subjects=[subject], kind=subject.kind, name=name))
    return InputError(
        Fault(
            "remedy_in_another_file",
            "the mission does not spell out the {kind} {name}; make the change in {files}",
            subjects=[subject],
            kind=subject.kind,
            name=name,
            files=" or ".join(str(value_at(file, ["file"]) or file) for file in files),
        )
    )


class _Remedying:
    """A copy of a mission file's values, to which changes are made in turn."""

    def __init__(self, document: Mapping[str, Any]) -> None:
        self.document: Document = copied(document)

    def make(self, change: Change) -> None:
        subject = change.subject
        if subject is None:
            self._change_mission(change.path, change.value)
        elif subject.kind in _LISTS:
            self._change_named(subject, change.path, change.value)
        elif subject.kind in _STATIONS and subject.name:
            self._change_named(Subject("aircraft", subject.name), (subject.kind, *change.path), change.value)
        else:
            self._change_mission((subject.kind, *change.path), change.value)

    def _change_mission(self, path: FieldPath, value: Any) -> None:
        if path[0] == "origin" and len(path) > 1:
            self._write_down_origin()
        is_shared = path[0] in _SHARED_KEYS
        section = path[:2] if path[0] == "vehicle" else path[:1]
        is_within_section = len(path) > len(section)
        owners = []
        for member in entries_at(self.document, "fleet") if is_shared else []:
            own = value_at(member, section)
            has_rival = any(value_at(member, [*section[:-1], rival]) for rival in rivals_of(section[-1]))
            if has_rival or (own is not None and not (is_within_section and own == NOT_INHERITED)):
                owners.append(member)
        # Half a camera beside the members' own would be no camera.
        if not (owners and is_within_section and value_at(self.document, section) is None):
            owners.append(self.document)
        for owner in owners:
            self._change(owner, path, value)

    def _change_named(self, subject: Subject, path: FieldPath, value: Any) -> None:
        if subject.kind == "target":
            self._split_plots(subject.name)
        for key in _LISTS[subject.kind]:
            for index, entry in enumerate(entries_at(self.document, key)):
                if name_of(entry) != subject.name:
                    continue
                if not path and value is None:
                    self._change(self.document, (key, index), None)
                    return
                if subject.kind == "aircraft":
                    self._inherit_section(entry, path)
                if subject.kind == "target" and value is None:
                    self._hand_down_default(path[0], subject)
                self._change(entry, path, value)
                return
        files = self._files_in(_LISTS[subject.kind][0])
        is_left_out = subject.kind == "target" and not path and value is None
        # To leave a point out of a joined line would also bend the line.
        if is_left_out and len(files) == 1 and value_at(files[0], ["join"]) is None:
            self._leave_out_of_file(files[0], subject.name)
            return
        raise _not_found(subject, files)

    def _files_in(self, key: str) -> list[Any]:
        return [entry for entry in entries_at(self.document, key) if names_a_file(entry)]

    def _change(self, entry: Any, path: FieldPath, value: Any) -> None:
        is_removed_station = value is None and (path[-1] in _STATIONS or path[-2:-1] == ("fleet",))
        if is_removed_station or is_move(value):
            self._keep_origin(path)
        if value is None:
            remove(entry, path)
        elif is_move(value):
            self._move(entry, path, value)
        else:
            put(entry, path, self._readable(path[-1], value))

    def _readable(self, key: str | int, value: Any) -> Any:
        """Return a new value, with times of day in place of seconds if the mission has a `start_time`."""
        if key not in ("window", "land_by"):
            return value
        # The mission may have other faults, which are no concern here.
        ignored = check.Faults()
        clock = clock_in(Fields(self.document, None, ignored), ignored)
        if clock.start_time is None or isinstance(value, str):
            return value
        if key == "land_by":
            return time_entry(clock.start_time, value)
        return window_entry(clock.start_time, windows_in(Fields({key: copied(value)}, None), clock))

    def _places(self) -> Places:
        fields = Fields(self.document, None)
        return places_of(fields, crs_in(fields))

    def _origin(self) -> Origin | None:
        # A remedy may be for the very place that cannot be read.
        with suppress(InputError):
            return self._places().origin
        return None

    def _write_down_origin(self) -> None:
        origin = self._origin()
        if origin and value_at(self.document, ["origin"]) is None:
            self.document["origin"] = {"lat": origin.lat, "lon": origin.lon}

    def _keep_origin(self, path: FieldPath) -> None:
        """Write down an origin that a launch or a start only implies, so that nothing else moves with that."""
        if path[:1] in (("launch",), ("start",), ("fleet",)):
            self._write_down_origin()

    def _move(self, entry: Any, path: FieldPath, keys: Mapping[str, Any]) -> None:
        """Move a thing or a corner. One that is given on Earth stays so."""
        thing = value_at(entry, path)
        if isinstance(thing, list):
            thing[:] = [keys["x"], keys["y"]]
            return
        written = dict(keys)
        if isinstance(thing, dict) and is_geographic(Fields(thing, None)) and self._origin():
            lat, lon = self._places().frame.place(written.pop("x"), written.pop("y"))
            written |= {"lat": round(lat, _DEGREE_DIGITS), "lon": round(lon, _DEGREE_DIGITS)}
        for key, value in written.items():
            put(entry, (*path, key), value)

    def _inherit_section(self, member: Document, path: FieldPath) -> None:
        """Give a member its own copy of the mission's camera, hover or station, before a part of that changes."""
        for section in _WHOLE_SECTIONS:
            shared = value_at(self.document, section)
            if shared and path[: len(section)] == section and value_at(member, section) is None:
                put(member, section, shared)

    def _hand_down_default(self, key: str | int, subject: Subject) -> None:
        """Give a default to the targets that take it, so that one of them can be without it."""
        default = value_at(self.document, ["target_defaults", key])
        # A target that gives its own view takes no azimuth from the defaults.
        if default is None or key == "azimuth_deg":
            return
        if files := self._files_in("targets"):
            raise InputError(
                Fault(
                    "remedy_in_another_file",
                    "{name} takes its {key_name} from the defaults, as the targets in {files} do; change them there",
                    subjects=[subject],
                    name=check.shown(subject.name),
                    key_name=Key(str(key)),
                    files=" and ".join(str(value_at(file, ["file"]) or file) for file in files),
                )
            )
        for target in entries_at(self.document, "targets"):
            has_its_own = any(value_at(target, [own]) is not None for own in (key, *rivals_of(key)))
            if not has_its_own and _takes_default(target, key):
                put(target, (key,), default)
        remove(self.document, ("target_defaults", key))

    def _split_plots(self, name: str) -> None:
        """Turn an area that was joined from plots back into those, if one has the name. Planning joins them again."""
        targets = entries_at(self.document, "targets")
        if name in map(name_of, targets):
            return
        for index, joined in enumerate(targets):
            plots = entries_at(joined, "plots")
            if name in map(name_of, plots):
                for key in ("name", "area", "holes", "plots"):
                    remove(joined, (key,))
                targets[index : index + 1] = [plot | copied(joined) for plot in plots]
                return

    def _leave_out_of_file(self, file: Any, name: str) -> None:
        targets = value_at(self.document, ["targets"])
        path = ("targets", targets.index(file)) if isinstance(targets, list) else ("targets",)
        put(self.document, (*path, "except"), [*entries_at(file, "except"), name])


def with_remedy(document: Mapping[str, Any], remedy: Remedy) -> Document:
    """Return a copy of a mission file's values, with a remedy's changes made.

    A change to the mission's `vehicle`, `reserve` or time limits is for every aircraft, so it also reaches the
    members of a fleet that have their own. A target's key that is removed is not taken from `target_defaults`.

    Raises:
        InputError: if the thing to change is not in the mission, or comes from another file.
    """
    remedying = _Remedying(document)
    try:
        for change in remedy.changes:
            remedying.make(change)
    except (LookupError, TypeError):
        raise InputError(Fault("remedy_does_not_fit", "the remedy does not fit the mission")) from None
    return remedying.document


def remedied(mission: Mission, remedy: Remedy) -> Mission:
    """Return a mission with a remedy's changes made. It keeps its notes, but for those that the remedy is for."""
    changed = mission_from_document(with_remedy(whole_mission_document(mission), remedy))
    notes = [note for note in mission.notes if remedy not in note.remedies]
    return replace(changed, notes=notes)
