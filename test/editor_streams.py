"""Seeded streams of edits, undos, saves, reloads, restarts and outside changes, and a simple model of their outcome.

The model shares no code with the editor. It holds a mission as {thing: {field: value}}, in no order.
"""

import random
from copy import deepcopy
from itertools import count

import yaml

# Its fault keeps the planner from taking the time.
START = """\
# A survey
vehicle: {speed: 20, turn_radius: 70, altitude: 100}
launch: {lat: 47.39, lon: 8.54}
laps: many
target_defaults: {tilt_deg: [30, 90]}
targets:
- {name: a, lat: 47.391, lon: 8.541}
- name: b  # in a block
  lat: 47.392
  lon: 8.542
- {name: c, line: [{lat: 47.393, lon: 8.543}, {lat: 47.394, lon: 8.544}, {lat: 47.395, lon: 8.545}]}
keep_out:
- {name: d, lat: 47.396, lon: 8.546, radius: 100}
"""


def fields_in(document):
    """Return the things of a mission's document, by name."""
    things = {"vehicle": {"list": None, "name": "vehicle", "speed": document["vehicle"]["speed"]}}
    for key in ("targets", "keep_out"):
        for entry in document.get(key) or []:
            assert entry["name"] not in things
            fields = things[entry["name"]] = {"list": key, "name": entry["name"]}
            if "line" in entry:
                fields["line"] = [[corner["lat"], corner["lon"]] for corner in entry["line"]]
            else:
                fields["place"] = [entry["lat"], entry["lon"]]
            fields |= {own: entry[own] for own in ("loops", "radius") if own in entry}
    return things


def by_name(things):
    return {fields["name"]: fields for fields in things.values()}


def get(things, thing, field):
    return deepcopy(things.get(thing) if field is None else things.get(thing, {}).get(field))


def put(things, thing, field, value):
    holder, key = (things, thing) if field is None else (things[thing], field)
    if value is None:
        holder.pop(key, None)
    else:
        holder[key] = deepcopy(value)


class Model:
    """A step is a list of changes, each (thing, field, before, after, time). A field of None is the whole thing."""

    def __init__(self):
        self.file = fields_in(yaml.safe_load(START))
        self.draft = deepcopy(self.file)
        self.steps = []
        self.undone = []
        self.clock = count()
        self.written_outside = {}

    def _change(self, thing, field, value):
        change = (thing, field, get(self.draft, thing, field), value, next(self.clock))
        put(self.draft, thing, field, value)
        return change

    def edit(self, thing, field, value):
        is_new = field is None and value is not None
        if is_new or thing in self.draft:
            self.steps.append([self._change(thing, field, value)])
            self.undone = []

    def _take_back(self, steps, others):
        changes = []
        for thing, field, before, after, time in steps.pop() if steps else []:
            is_there = field is None or thing in self.draft
            is_overwritten = self.written_outside.get((thing, field), -1) > time
            if is_there and get(self.draft, thing, field) == after and not is_overwritten:
                changes.append(self._change(thing, field, before))
        if changes:
            others.append(changes)

    def undo(self):
        self._take_back(self.steps, self.undone)

    def redo(self):
        self._take_back(self.undone, self.steps)

    def save(self):
        self.file = deepcopy(self.draft)

    def restart(self):
        unsaved = self.draft
        self.draft = deepcopy(self.file)
        changes = []
        for thing in self.file | unsaved:
            is_in_both = thing in self.file and thing in unsaved
            for field in self.file[thing] | unsaved[thing] if is_in_both else [None]:
                if get(self.file, thing, field) != get(unsaved, thing, field):
                    changes.append(self._change(thing, field, get(unsaved, thing, field)))
        self.steps = [changes] if changes else []
        self.undone = []

    def outside(self, thing, field, value, keeps_own):
        """Change the file, and return whether that clashes with an unsaved edit."""
        before = get(self.file, thing, field)
        put(self.file, thing, field, value)
        self.written_outside[thing, field] = next(self.clock)
        if thing not in self.draft and field:
            field, before, value = None, "deleted by the user", self.file[thing]
        own = get(self.draft, thing, field)
        put(self.draft, thing, field, value)
        is_clash = own not in (before, value)
        if is_clash and keeps_own:
            self.steps.append([self._change(thing, field, own)])
        return is_clash


class Stream:
    """Drives a user and a model alike. A user has `edit`, `act`, `settle`, `reload`, `restart`, `hold` and `shown`."""

    def __init__(self, seed, user, path):
        self.draw = random.Random(seed)
        self.user = user
        self.path = path
        self.model = Model()
        self.numbers = count(1)

    def _place(self):
        number = next(self.numbers)
        return [round(47.39 + number * 13e-6, 6), round(8.54 + self.draw.randrange(9000) * 1e-6, 6)]

    def _change_of(self, things):
        """Return a thing, one of its fields and a value that has never been used."""
        thing = self.draw.choice(sorted(things))
        number = 200 + next(self.numbers)
        if thing == "vehicle":
            return thing, "speed", number
        kind = self.draw.choice(["add", "add", "delete", "name", "number", "place", "place"])
        if kind == "add":
            key, more = self.draw.choice([("targets", {}), ("keep_out", {"radius": 100})])
            shape = {"line": [self._place() for _ in range(3)]} if number % 3 == 0 and not more else {}
            return (
                f"n{number}",
                None,
                {"list": key, "name": f"n{number}", **(shape or {"place": self._place()}), **more},
            )
        if kind == "delete":
            return thing, None, None
        if kind == "place" and "place" in things[thing]:
            return thing, "place", self._place()
        if kind == "name":
            return thing, "name", f"n{number}"
        return thing, "loops" if things[thing]["list"] == "targets" else "radius", number

    def _reshape(self, thing, seen):
        line = deepcopy(seen[thing]["line"])
        index = self.draw.randrange(len(line))
        kind = self.draw.choice(["move", "insert_corner", "remove"][: 3 if len(line) > 2 else 2])
        place = self._place()
        line[index : index + 1] = {"move": [place], "insert_corner": [line[index], place], "remove": []}[kind]
        arguments = {} if kind == "remove" else {"place": place}
        self.user.edit(seen[thing]["name"], index, [{"do": kind, **arguments}])
        return thing, "line", line

    def _edit(self, seen):
        """Make one edit to what the user sees, and return it as the model takes it."""
        lines = sorted(thing for thing in seen if "line" in seen[thing])
        if lines and self.draw.random() < 0.25:
            return self._reshape(self.draw.choice(lines), seen)
        thing, field, value = self._change_of(seen)
        if thing == "vehicle":
            self.user.edit(None, None, [{"do": "set", "path": ["vehicle", "speed"], "value": value}])
        elif thing not in seen:
            kind = "line" if "line" in value else {"targets": "point", "keep_out": "circle"}[value["list"]]
            adding = {"do": "add", "id": f"#{thing}", "kind": kind, "places": value.get("line") or [value["place"]]}
            self.user.edit(None, None, [adding, {"do": "set", "thing": f"#{thing}", "path": ["name"], "value": thing}])
        elif field is None:
            self.user.edit(seen[thing]["name"], None, [{"do": "remove"}])
        elif field == "place":
            self.user.edit(seen[thing]["name"], None, [{"do": "move", "place": value}])
        else:
            self.user.edit(seen[thing]["name"], None, [{"do": "set", "path": [field], "value": value}])
        return thing, field, value

    def _write_outside(self, thing, field, value):
        """Rewrite the whole file, as a script would."""
        document = yaml.safe_load(self.path.read_text())
        fields = self.model.file.get(thing) or value
        entries = document.setdefault(fields["list"], []) if fields["list"] else []
        entry = next((each for each in entries if each["name"] == fields["name"]), document["vehicle"])
        if field is None and value is None:
            entries.remove(entry)
        elif field is None:
            entry = {key: value[key] for key in ("name", "radius") if key in value}
            places = [{"lat": lat, "lon": lon} for lat, lon in value.get("line") or [value["place"]]]
            entries.insert(self.draw.randint(0, len(entries)), entry | ({"line": places} if places[1:] else places[0]))
        elif field == "place":
            entry["lat"], entry["lon"] = value
        else:
            entry[field] = value
        beside = self.path.with_name("next.tmp")
        beside.write_text(yaml.safe_dump(document, sort_keys=False, default_flow_style=self.draw.choice([None, False])))
        beside.replace(self.path)

    def _outside(self):
        self.check()
        change = self._change_of(self.model.file)
        self._write_outside(*change)
        keeps_own = self.draw.random() < 0.5
        is_clash = self.model.outside(*change, keeps_own)
        assert self.user.settle()["hasConflict"] == is_clash
        if is_clash:
            self.user.act("keep_own" if keeps_own else "take_outside")
            self.check()

    def _overtaken_edits(self):
        """Make edits that are still on their way when another program changes the file."""
        self._act("save")
        self.check()
        seen = deepcopy(self.model.draft)
        edits = []
        with self.user.hold():
            for _ in range(self.draw.randint(1, 3)):
                edits.append(self._edit(seen))
                put(seen, *edits[-1])
            change = self._change_of(self.model.file)
            self._write_outside(*change)
        self.model.outside(*change, keeps_own=False)
        for edit in edits:
            self.model.edit(*edit)
        self.check()

    def _restart(self):
        """Stop the editor, go on editing, and start it again."""
        if self.model.draft == self.model.file:
            self._act("save")
        self.check()
        self.model.restart()
        with self.user.restart():
            for _ in range(self.draw.randint(0, 2)):
                self.model.edit(*self._edit(self.model.draft))
        self.check()

    def _act(self, action):
        self.user.act(action)
        getattr(self.model, action)()

    def check(self):
        self.user.settle()
        assert fields_in(yaml.safe_load(self.path.read_text())) == by_name(self.model.file)
        assert self.user.shown() == by_name(self.model.draft).keys() - {"vehicle"}

    def run(self, length):
        weights = {
            "edit": 12,
            "undo": 3,
            "redo": 2,
            "save": 2,
            "reload": 1,
            "outside": 2,
            "overtaken": 1,
            "restart": 0.5,
        }
        others = {"outside": self._outside, "overtaken": self._overtaken_edits, "restart": self._restart}
        for kind in self.draw.choices(list(weights), list(weights.values()), k=length):
            if kind == "edit":
                self.model.edit(*self._edit(self.model.draft))
            elif kind in others:
                others[kind]()
            elif kind == "reload":
                self.user.reload()
            else:
                for _ in range(1 if kind == "save" else self.draw.randint(1, 3)):
                    self._act(kind)
        self._act("save")
        self.check()
