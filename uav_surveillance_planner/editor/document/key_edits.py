"""The edits of a mission's keys: what its forms ask for."""

from itertools import count
from typing import Any

from ...errors import InputError
from .placing import Placing
from .values import Steps, Values, copied, entries_at, own_key, value_at

# The methods of `KeyEdits` that the page may name.
KEY_EDITS = ("set", "remove", "add_aircraft")
# What a section begins with, where it cannot do without those keys.
_SECTIONS: dict[str | int, Values] = {
    "wind": {"speed": 0, "from_deg": 0},
    "hover": {"rate": 2, "cost": 4},
    "separation": {"horizontal": 150, "vertical": 20},
}
# A mission gives one of each pair.
_RIVALS = {"turn_radius": "max_bank_deg", "max_bank_deg": "turn_radius", "loops": "dwell_time", "dwell_time": "loops"}


class KeyEdits:
    """Changes a copy of a mission's values. An entry of a list keeps its identity while it is changed in place."""

    def __init__(self, values: Values) -> None:
        self.values: Values = copied(values)
        self._placing = Placing(self.values)

    def _parent(self, path: Steps) -> Any:
        """Return the collection that holds a path's last step, and make any section that is missing."""
        parent: Any = self.values
        for step in path[:-1]:
            key = own_key(parent, step)
            inner = value_at(parent, [step])
            if step == "camera" and isinstance(inner, str) and inner != "none":
                parent[key] = {"name": inner}
            elif step == "origin" and inner is None and (origin := self._placing.places.origin):
                parent[key] = {"lat": origin.lat, "lon": origin.lon}
            elif not isinstance(inner, (dict, list)):
                parent[key] = dict(_SECTIONS.get(step, {}))
            parent = parent[key]
        return parent

    def set(self, path: Steps, value: Any) -> None:
        parent = self._parent(path)
        if path[-1] in _RIVALS:
            parent.pop(own_key(parent, _RIVALS[str(path[-1])]), None)
        parent[own_key(parent, path[-1])] = value

    def remove(self, path: Steps) -> None:
        """Remove a key or an entry, and any section that is then empty."""
        parent = value_at(self.values, path[:-1])
        if value_at(self.values, path) is None:
            return
        if tuple(path) in (("launch",), ("start",)):
            raise InputError(f"a mission needs its {path[0]}; move it instead")
        if isinstance(path[-1], int) and isinstance(parent, list):
            self._check_enough_corners(path, parent)
        del parent[own_key(parent, path[-1])]
        if not parent and len(path) > 1 and path[0] != "targets":
            self.remove(path[:-1])
        if tuple(path) == ("fleet",):
            self.remove(["separation"])

    @staticmethod
    def _check_enough_corners(path: Steps, corners: list[Any]) -> None:
        least = 2 if "line" in path else 3
        if {"line", "area", "holes", "polygon", "boundary"} & {*path} and len(corners) <= least:
            raise InputError(f"it needs at least {least} corners; to be rid of it, delete the whole of it")

    def append(self, key: str, entry: Any) -> None:
        self.set([key], [*(own for _, own in entries_at(self.values, key)), entry])

    def _free_name(self, key: str, word: str) -> str:
        taken = {value_at(entry, ["name"]) for _, entry in entries_at(self.values, key)}
        return next(name for name in (f"{word} {number}" for number in count(1)) if name not in taken)

    def add_aircraft(self) -> None:
        """Add a member to the fleet. A mission with no fleet gets two, of which one is the aircraft that it had."""
        for _ in range(1 if value_at(self.values, ["fleet"]) else 2):
            self.append("fleet", {"name": self._free_name("fleet", "aircraft")})
        self._parent(["separation", "horizontal"])
