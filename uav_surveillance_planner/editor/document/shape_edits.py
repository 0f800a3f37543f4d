"""The edits of a mission's places and outlines: what its map asks for."""

from typing import Any

from ...faults import Fault
from ...formats.read.values.fields import plain_key
from ...formats.read.values.mission_keys import PLACE_KEYS
from ...values import validation as check
from ...values.errors import InputError
from .key_edits import KeyEdits
from .placing import Place, Placing, has_beginning
from .things import STATIONS
from .values import Steps, Values, own_key, value_at

# The methods of `ShapeEdits` that the page may name.
SHAPE_EDITS = ("move", "insert_corner", "remove_corner", "add", "add_hole", "add_own_station")
# The key of each kind's corners, and the list that it joins.
_SHAPES = {
    "point": ("", "targets"),
    "line": ("line", "targets"),
    "area": ("area", "targets"),
    "circle": ("", "keep_out"),
    "zone": ("polygon", "keep_out"),
}
# The stations whose work a new one takes over.
_REPLACED = {"launch": ("start", "base"), "recovery": ("base",)}
_USUAL_RADIUS = 100
_USUAL_ANTENNA = {"height": 2}
# A first launch is put this far south of the first thing, which is about 450 m.
_LAUNCH_DEGREES = 0.004


class ShapeEdits(KeyEdits):
    """Adds, moves and reshapes the things of a mission."""

    def move(self, path: Steps, place: Place) -> None:
        """Move a thing or a corner. One that is in metres stays so."""
        entry = value_at(self.values, path)
        if isinstance(entry, list):
            entry[:] = self._placing.in_metres(place).values()
            return
        if path[-1] in ("launch", "start"):
            self._pin_origin()
        is_in_metres = value_at(entry, ["x"]) is not None
        keys = self._placing.in_metres(place) if is_in_metres else self._placing.keys_for(place)
        for key in [key for key in entry if plain_key(key) in PLACE_KEYS and plain_key(key) not in keys]:
            del entry[key]
        for key, value in keys.items():
            entry[own_key(entry, key)] = value

    def insert_corner(self, path: Steps, place: Place) -> None:
        """Add a corner after the corner at a path."""
        corners = value_at(self.values, path[:-1])
        corners.insert(int(path[-1]) + 1, self._corner_like(corners[0], place))

    def _corner_like(self, other: Any, place: Place) -> Any:
        """Return a corner at a place, in metres if another corner of its thing is."""
        if isinstance(other, list):
            return list(self._placing.in_metres(place).values())
        return self._placing.corner_for(place)

    def remove_corner(self, path: Steps) -> None:
        """Remove a corner. A hole, or a branch of a network, goes whole once it has none to spare."""
        corners = value_at(self.values, path[:-1])
        least = 2 if "line" in path else 3
        if len(corners) > least:
            del corners[path[-1]]
            return
        runs = value_at(self.values, path[:-2])
        is_hole = "holes" in path
        is_branch = "line" in path and isinstance(runs, list) and len(runs) > 1
        if not (is_hole or is_branch):
            wording = "it needs at least {least} corners; to be rid of it, delete the whole of it"
            raise InputError(Fault("too_few_corners", wording, least=least))
        if isinstance(runs, list) and len(runs) > 1:
            del runs[int(path[-2])]
        else:
            self.remove([*path[: path.index("holes")], "holes"])

    def add_hole(self, path: Steps, places: list[Place]) -> None:
        """Add a hole to the area at a path."""
        area = value_at(self.values, path)
        first_corner = area[own_key(area, "area")][0]
        hole = [self._corner_like(first_corner, place) for place in places]
        area[own_key(area, "holes")] = [*(value_at(area, ["holes"]) or []), hole]

    def begin_near(self, place: Place) -> None:
        """Give a mission that has none a launch, which the user can then move."""
        if not has_beginning(self.values):
            self.set(["launch"], self._placing.keys_for([place[0] - _LAUNCH_DEGREES, place[1]]))
            self._placing = Placing(self.values)

    def add(self, kind: str, places: list[Place]) -> None:
        """Add a thing that was drawn. A station or the boundary takes the place of any that there is."""
        check.choice("kind", kind, [*_SHAPES, *STATIONS, "boundary"])
        if kind in STATIONS:
            self._add_station(kind, places[0])
            return
        self.begin_near(min(places))
        corners = [self._placing.corner_for(place) for place in places]
        if kind == "boundary":
            self.set([kind], corners)
            return
        shape_key, list_key = _SHAPES[kind]
        entry: Values = {"name": self._free_name(list_key, "zone" if kind == "circle" else kind)}
        entry |= {shape_key: corners} if shape_key else self._placing.keys_for(places[0])
        if kind == "circle":
            entry["radius"] = _USUAL_RADIUS
        if kind == "point" and not self._has_default_view():
            entry["tilt_deg"] = [30, 90]
        self.append(list_key, entry)

    def _has_default_view(self) -> bool:
        return any(value_at(self.values, ["target_defaults", key]) for key in ("tilt_deg", "resolution"))

    def _add_station(self, kind: str, place: Place) -> None:
        if value_at(self.values, [kind]):
            self.move([kind], place)
            return
        if kind == "launch":
            self._pin_origin()
        else:
            self.begin_near(place)
        for replaced in _REPLACED.get(kind, ()):
            self.values.pop(own_key(self.values, replaced), None)
        self.set([kind], self._placing.keys_for(place) | (_USUAL_ANTENNA if kind == "radio" else {}))

    def add_own_station(self, path: Steps, kind: str, place: Place) -> None:
        """Give the fleet's member at a path its own launch or recovery, or move the one that it has."""
        check.choice("kind", kind, ["launch", "recovery"])
        member = value_at(self.values, path)
        if value_at(member, [kind]):
            self.move([*path, kind], place)
            return
        if kind == "launch":
            self._pin_origin()
            member.pop(own_key(member, "start"), None)
        member[own_key(member, kind)] = self._placing.keys_for(place)
