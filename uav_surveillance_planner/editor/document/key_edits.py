"""The edits of a mission's keys: what its forms ask for."""

from itertools import count
from typing import Any

from ...faults import Fault, Key
from ...formats.read.values.fields import plain_key
from ...formats.read.values.mission_keys import PLACE_KEYS
from ...formats.read.values.named_cameras import CAMERAS, GIMBALS
from ...values import validation as check
from ...values.errors import InputError
from ..keys.entering import is_true, needed, number_entered, place_entered, value_entered
from ..keys.rows import Row, row_at
from .defaults import WHOLE_SECTIONS, default_at, given, holding, is_only_beginning, is_required, row_in
from .fleets import keep_first_aircraft, rename_in_targets
from .placing import Placing
from .values import Steps, Values, copied, entries_at, id_of, own_key, value_at, with_id

# The methods of `KeyEdits` that the page may name.
KEY_EDITS = ("set", "remove", "enter", "enter_place", "rename_key", "add_section", "add_entry")
# How many metres north of the launch a new station is put, and a new zone, which must not cover the launch.
_STATION_METRES = 50
_ZONE_METRES = 1000


def _pop(mapping: Values, key: str) -> None:
    mapping.pop(own_key(mapping, key), None)


def _has_metres(values: Any) -> bool:
    """Tell whether any place in some values may be an x and a y, which would move with the origin."""
    if isinstance(values, dict):
        is_corner_list = any(isinstance(value_at(values, [key, 0]), list) for key in ("line", "area", "polygon"))
        is_corner_list = is_corner_list or isinstance(value_at(values, ["boundary", 0]), list)
        return is_corner_list or value_at(values, ["x"]) is not None or any(map(_has_metres, values.values()))
    if isinstance(values, list):
        return any(map(_has_metres, values))
    return isinstance(values, str) and values.lower().endswith((".csv", ".tsv", ".xlsx", ".txt"))


def _is_member(path: Steps) -> bool:
    return len(path) == 2 and path[0] == "fleet"


class KeyEdits:
    """Changes a copy of a mission's values. An entry of a list keeps its identity while it is changed in place."""

    def __init__(self, values: Values) -> None:
        self.values: Values = copied(values)
        self._placing = Placing(self.values)

    def _shared_section(self, path: Steps) -> Any:
        """Return the mission's camera, hover or station, if a path leads to a member's, which replaces it whole."""
        if _is_member(path[:2]) and tuple(path[2:]) in WHOLE_SECTIONS:
            return value_at(self.values, path[2:])
        return None

    def _new_section(self, path: Steps) -> Values:
        """Return the mapping for a path that has none yet."""
        value = value_at(self.values, path)
        row = row_at(path)
        if row is None:
            return {}
        section = row.spelt_out(self._shared_section(path) if value is None else value)
        if isinstance(section, dict):
            marked: Values = with_id(copied(section), id_of(value))
            return marked
        if row.key == "origin" and (origin := self._placing.places.origin):
            return {"lat": origin.lat, "lon": origin.lon}
        return dict(row.form.begins_as)

    def _parent(self, path: Steps) -> Any:
        """Return the collection that holds a path's last step, and make any section that is missing."""
        parent: Any = self.values
        for length, step in enumerate(path[:-1], 1):
            key = own_key(parent, step)
            if not isinstance(value_at(parent, [step]), (dict, list)):
                parent[key] = self._new_section(path[:length])
            parent = parent[key]
        return parent

    def set(self, path: Steps, value: Any) -> None:
        """Give a key a value, and remove the keys that it replaces."""
        parent = self._parent(path)
        earlier = value_at(parent, path[-1:])
        row = row_at(path) if isinstance(path[-1], str) else None
        if row and value is not False:
            for key in row.form.replaces:
                _pop(parent, key)
        parent[own_key(parent, path[-1])] = value
        if path[-1] == "name" and _is_member(path[:-1]):
            rename_in_targets(self.values, earlier, value)
        # A camera's name may have stood for a gimbal.
        if tuple(path[-2:]) == ("camera", "name") and earlier in list(GIMBALS) and value in CAMERAS:
            parent.setdefault(own_key(parent, "gimbal"), earlier)

    def remove(self, path: Steps) -> None:
        """Remove a key or an entry, and any section or list that is then empty."""
        parent = value_at(self.values, path[:-1])
        value = value_at(self.values, path)
        if value is None and not (isinstance(parent, dict) and own_key(parent, path[-1]) in parent):
            return
        if is_only_beginning(self.values, path):
            raise InputError(
                Fault("key_missing", "a mission needs its {place}; move it instead", place=Key(str(path[0])))
            )
        if tuple(path) == ("fleet",) or (_is_member(path) and len(parent) == 1):
            keep_first_aircraft(self.values)
            return
        if _is_member(path):
            rename_in_targets(self.values, value_at(value, ["name"]), None)
        del parent[own_key(parent, path[-1])]
        if not parent and len(path) > 1 and isinstance(path[-2], str) and tuple(path[:-1]) != ("targets",):
            self.remove(path[:-1])

    def append(self, key: str, entry: Any) -> None:
        self.set([key], [*(own for _, own in entries_at(self.values, key)), entry])

    def _free_name(self, key: str, word: str) -> str:
        taken = {value_at(entry, ["name"]) for _, entry in entries_at(self.values, key)}
        return next(name for name in (f"{word} {number}" for number in count(1)) if name not in taken)

    def _pin_origin(self) -> None:
        """Write down an origin that only the launch implies, so that nothing else moves with the launch."""
        origin = self._placing.places.origin
        if origin and not value_at(self.values, ["origin"]) and _has_metres(self.values):
            self.set(["origin"], {"lat": origin.lat, "lon": origin.lon})

    # ---- What is typed

    def _pair_entered(self, path: Steps, row: Row, texts: list[str | None]) -> list[Any] | None:
        """Return a pair, or None if it is its default. An end that is None stays, and an empty one is the default."""
        default = default_at(self.values, path).value
        ends = []
        for index, text in enumerate(texts):
            if text is None:
                ends.append(value_at(holding(self.values, path), [index]))
            else:
                ends.append(number_entered(row, text) if text.strip() else value_at(default, [index]))
        if not any(text and text.strip() for text in texts) and (None not in texts or self._is_default(ends, default)):
            return None
        if None in ends:
            raise InputError(check.wrong("key_missing", row.key, "needs both of its numbers"))
        return ends

    @staticmethod
    def _is_default(ends: list[Any], default: Any) -> bool:
        return isinstance(default, list) and list(map(str, ends)) == list(map(str, default))

    def _check_name_is_free(self, path: Steps, name: str) -> None:
        entries = value_at(self.values, path[:-2])
        if isinstance(entries, list):
            others = [entry for index, entry in enumerate(entries) if index != path[-2]]
            if any(value_at(entry, ["name"]) == name for entry in others):
                raise InputError(
                    Fault("name_taken", "something else already has the name {name}", name=check.shown(name))
                )

    def _value_entered(self, path: Steps, row: Row, text: str | list[str | None]) -> Any:
        if isinstance(text, list):
            return self._pair_entered(path, row, text)
        if not text.strip():
            return None
        value = value_entered(row, text)
        if row.key == "name":
            self._check_name_is_free(path, value)
        default = default_at(self.values, path)
        # A box is put back to its default by a click, where other fields are cleared.
        if row.is_flag and not default.words and value == is_true(default.value):
            return None
        return value

    def _clear(self, path: Steps, row: Row) -> None:
        """Let a key's default hold again."""
        if given(self.values, path) is None:
            return
        default = default_at(self.values, path)
        if default.is_needed and row.key == "turn_radius":
            # The bank that it stood for is shown in grey, and holds again.
            bank = [*path[:-1], "max_bank_deg"]
            if degrees := holding(self.values, bank):
                self.set(bank, degrees)
                return
        if default.is_needed:
            raise needed(row.key)
        parent = self._parent(path)
        if default.value is not None and is_required(self.values, path):
            parent[own_key(parent, row.key)] = default.value
            return
        if row.path[-2:] == ("camera", "name"):
            # What is left must still be a camera, whose figures can then be changed.
            for key, value in CAMERAS.get(str(given(self.values, path)).lower(), {}).items():
                parent.setdefault(own_key(parent, key), value)
        self.remove(path)
        self._share_section_again(path)

    def _share_section_again(self, path: Steps) -> None:
        """Drop a member's copy of the mission's camera, once the one key in which the two differed is cleared."""
        row = row_at(path[:-1])
        shared = row.spelt_out(self._shared_section(path[:-1])) if row else None
        if isinstance(shared, dict):
            others = {key: value for key, value in shared.items() if plain_key(key) != path[-1]}
            if others == value_at(self.values, path[:-1]):
                self.remove(path[:-1])

    def _match_view(self, path: Steps) -> None:
        """Keep a target's view and its bearings in agreement, after one of the two was entered."""
        target = value_at(self.values, path[:-1]) or {}
        is_from_an_angle = value_at(target, ["view"]) == "angle"
        has_bearings = value_at(target, ["azimuth_deg"]) is not None
        if path[-1] == "view" and not is_from_an_angle:
            _pop(target, "azimuth_deg")
        if path[-1] == "azimuth_deg" and is_from_an_angle != has_bearings:
            _pop(target, "view")

    def enter(self, path: Steps, text: str | list[str | None]) -> None:
        """Take what was typed into a key's field, or into the two of a pair. Nothing leaves the key to its default."""
        row = row_in(self.values, path) if isinstance(path[-1], str) else None
        if row is None:
            raise LookupError(path)
        with check.located("", *path[:-1]):
            value = self._value_entered(path, row, text)
            if value is None:
                self._clear(path, row)
            else:
                self.set(path, value)
        if row.key in ("view", "azimuth_deg"):
            self._match_view(path)

    def enter_place(self, path: Steps, text: str) -> None:
        """Take the place that was typed for a thing. Only one that has an outline can be without."""
        has_outline = any(value_at(self.values, [*path, key]) for key in ("line", "area", "polygon"))
        if not text.strip() and tuple(path) == ("origin",):
            self.remove(path)
            return
        if not text.strip() and not has_outline:
            raise needed("its place")
        keys = place_entered(text) if text.strip() else {}
        if path[-1] in ("launch", "start"):
            self._pin_origin()
        entry = self._parent([*path, "lat"])
        for key in PLACE_KEYS.keys() - keys.keys():
            _pop(entry, key)
        for key, value in keys.items():
            entry[own_key(entry, key)] = value

    def rename_key(self, path: Steps, text: str) -> None:
        """Spell a key anew, where it stands."""
        parent = value_at(self.values, path[:-1])
        typed = own_key(parent, path[-1])
        pairs = [(text if key == typed else key, value) for key, value in parent.items()]
        parent.clear()
        parent.update(pairs)

    # ---- What a button adds

    def _place_near_launch(self, owner: Steps, metres_north: float) -> dict[str, float]:
        """Return the keys of a place north of an aircraft's launch or start, or else of the mission's."""
        paths = [[*each, key] for each in (owner, [], ["fleet", 0]) for key in ("launch", "start")]
        beginning = next(filter(None, (value_at(self.values, path) for path in paths)), None)
        if beginning is None:
            raise InputError(Fault("key_missing", "place a target or the launch on the map first"))
        chart = self._placing.chart
        x, y = chart.point(self._placing.place_of(beginning))
        return self._placing.keys_for(chart.places((x, y + metres_north))[0])

    def add_section(self, path: Steps) -> None:
        """Add a section as it usually begins. One that has a place is put by the launch."""
        row = row_at(path)
        if row is None:
            raise LookupError(path)
        section = self._new_section(path)
        if row.inner("lat"):
            for key in PLACE_KEYS:
                _pop(section, key)
            is_beginning = tuple(path) in (("launch",), ("start",))
            if is_beginning:
                self._pin_origin()
            section = self._place_near_launch(path[:-1], 0 if is_beginning else _STATION_METRES) | section
        self.set(path, section)

    def add_entry(self, path: Steps) -> None:
        """Add an entry to a list of the mission. A new fleet gets two, of which one is the aircraft that there was."""
        row = row_at(path)
        if row is None:
            raise LookupError(path)
        is_new_fleet = row.key == "fleet" and not value_at(self.values, path)
        for _ in range(2 if is_new_fleet else 1):
            place = self._place_near_launch([], _ZONE_METRES) if row.inner("lat") else {}
            name = self._free_name(row.key, row.form.entry.lower())
            self.append(row.key, {"name": name, **place, **row.form.begins_as})
        if row.key == "fleet":
            self._parent(["separation", "horizontal"])
