"""Lays the table of keys out as forms: the mission's settings, and the form of one thing."""

from contextlib import suppress
from dataclasses import replace

from ...faults import FieldPath
from ...formats.read.locating.sources import names_a_file
from ...formats.read.values.fields import as_number, plain_key
from ...formats.read.values.mission_keys import MISSION_KEYS, PLACE_KEYS
from ...formats.read.values.schema_types import Keys
from ...formats.read.values.units import CENTIMETRES_A_PIXEL
from ...values.errors import InputError
from ..document.defaults import applies, conditions_at, given, holding, is_only_beginning, number_holding
from ..document.identities import ENTRY_LISTS, id_at
from ..document.placing import Placing
from ..document.values import Values, value_at
from ..keys.rows import Row, corner_lists_in, mappings_in, row_at
from .inputs import input_for, place_input, stray_input, word_input
from .items import Command, Input, Item, Section, address_of
from .voice import in_sentence

# The settings come in this order. Any other heading follows them.
_HEADINGS = ("Aircraft", "Flights", "Stations", "Wind", "Ground", "Defaults for targets", "Margins", "Fleet")
_OTHER_KEYS = "Other settings"
# A mission that was written from a plan may list every zone of a country.
_MOST_ENTRIES = 100


def _resolution_note(values: Values, camera: FieldPath) -> str:
    """Return what a camera resolves on the ground straight below, if that can be told."""
    altitude = number_holding(values, [*camera[:-1], "altitude"])
    focal = number_holding(values, [*camera, "focal_mm"])
    with suppress(InputError, ZeroDivisionError):
        sensor = as_number("sensor_mm", value_at(holding(values, [*camera, "sensor_mm"]), [0]))
        pixels = as_number("pixels", value_at(holding(values, [*camera, "pixels"]), [0]))
        if altitude and focal:
            resolution = altitude * sensor / (focal * pixels) / CENTIMETRES_A_PIXEL.size
            return f"{resolution:.2g} cm/px straight down from {altitude:g} m"
    return ""


def _rank(item: Item) -> int:
    """Return where an item stands in its section: the plain fields come before all that takes more room."""
    if isinstance(item, Input):
        return 1 if item.kind == "lines" and item.path[-1:] != ("file",) else 0
    return 2 if isinstance(item, Section) else 3


class _Layout:
    """The forms of one revision of a mission."""

    def __init__(self, values: Values) -> None:
        self._values = values

    def _command(self, title: str, do: str, path: FieldPath) -> Command:
        thing, steps = address_of(self._values, path)
        return Command(title, [{"do": do, "thing": thing, "path": steps}])

    def _strays(self, owner: FieldPath, keys: Keys) -> list[Item]:
        mapping = value_at(self._values, owner)
        typed = {plain_key(key): key for key in mapping} if isinstance(mapping, dict) else {}
        free_keys = {key: schema for key, schema in keys.items() if key not in typed}
        unknown = [key for key in typed if key not in keys]
        return [stray_input(self._values, (*owner, key), typed[key], free_keys) for key in unknown]

    def _place(self, owner: FieldPath, keys: Keys, conditions: set[str]) -> list[Item]:
        has_outline = not conditions.isdisjoint(("line", "area", "polygon"))
        is_given = any(value_at(self._values, (*owner, key)) is not None for key in PLACE_KEYS)
        if "lat" not in keys or (has_outline and not is_given):
            return []
        implied = None
        if owner == ("origin",) and (origin := Placing(self._values).places.origin):
            implied = {"lat": origin.lat, "lon": origin.lon}
        return [place_input(self._values, owner, keys, implied)]

    def _add_key(self, section: Section, path: FieldPath, row: Row, conditions: set[str]) -> None:
        """Add to a section what it shows for one key."""
        is_given = given(self._values, path) is not None
        does_apply = applies(row, conditions)
        if not (does_apply or is_given):
            return
        is_mapping = bool(mappings_in(row.schema))
        # A value that does not belong, or a section that was added, must not be out of sight.
        is_shown = row.form.is_everyday or (is_given and (is_mapping or not does_apply))
        items = section.items if is_shown else section.more
        if row.has_entries:
            items += self._entries(path, row)
        elif is_mapping:
            items += self._subsection(path, row, does_apply)
        else:
            items.append(input_for(self._values, path, row))

    def fill(self, section: Section, owner: FieldPath, row: Row) -> Section:
        """Add the fields of the mapping at a path to a section."""
        value = value_at(self._values, owner)
        if isinstance(value, list) and corner_lists_in(row.schema):
            section.items.append(replace(input_for(self._values, owner, row), label="Corners"))
            return section
        keys = row.mapping_for(value)["properties"]
        conditions = conditions_at(self._values, owner)
        section.items += self._strays(owner, keys)
        for key, schema in keys.items():
            if key not in PLACE_KEYS:
                self._add_key(section, (*owner, key), Row((*row.path, key), schema), conditions)
        section.items += self._place(owner, keys, conditions)
        section.items.sort(key=_rank)
        section.more.sort(key=_rank)
        return section

    def _word_boxes(self, path: FieldPath, row: Row) -> list[Input]:
        """Return a box for each word that may stand in place of a section, such as "flat" or a member's "none"."""
        value = value_at(self._values, path)
        boxes = []
        for word in row.section_words:
            is_inherited = path[0] == "fleet" and value_at(self._values, path[2:]) is not None
            if word in row.form.titles and not isinstance(value, dict):
                boxes.append(word_input(self._values, path, word, row.form.titles[word]))
            elif is_inherited or value == word:
                boxes.append(word_input(self._values, path, word, f"No {in_sentence(row.form.label)}"))
        return boxes

    def _subsection(self, path: FieldPath, row: Row, does_apply: bool) -> list[Item]:
        form = row.form
        value = value_at(self._values, path)
        name = in_sentence(form.label)
        boxes = self._word_boxes(path, row)
        is_word = any(box.texts[0] for box in boxes)
        is_inherited = path[0] == "fleet" and value_at(self._values, path[2:]) is not None
        if value is None and form.is_optional:
            title = f"Give it its own {name}" if is_inherited else f"Add a {name}"
            return [*boxes, self._command(title, "add_section", path)]
        title = "Its own figures" if path[0] == "fleet" and row.key == "vehicle" else form.label
        is_open = not form.is_optional or len(path) > 1
        section = Section(id_at(self._values, path), title, [*boxes], is_open=is_open and title == form.label)
        if not is_word:
            self.fill(section, path, row)
        if row.key == "camera" and not is_word:
            section.note = _resolution_note(self._values, path)
        if row.key == "terrain":
            section.items.append(Command("Get terrain…", event="ask-for-terrain"))
        may_go = form.is_optional or row.section_words or not does_apply or not isinstance(value, dict)
        if value is not None and may_go and not is_word and not is_only_beginning(self._values, path):
            section.commands.append(
                self._command(f"Remove {'its own' if is_inherited else 'the'} {name}", "remove", path)
            )
        return [section]

    def _entry(self, path: FieldPath, row: Row) -> Section:
        entry = row.spelt_out(value_at(self._values, path))
        name = value_at(entry, ["name"]) or value_at(entry, ["file"]) or row.form.entry
        section = Section(id_at(self._values, path), str(name))
        if names_a_file(entry):
            section.note = row.form.label
        self.fill(section, path, row)
        section.commands.append(self._command(f"Remove {name}", "remove", path))
        return section

    def _entries(self, path: FieldPath, row: Row) -> list[Item]:
        entries = value_at(self._values, path)
        paths = [(*path, index) for index in range(len(entries))] if isinstance(entries, list) else []
        if entries is not None and not isinstance(entries, list):
            paths = [path]
        if row.key in ENTRY_LISTS:
            # The other entries are things of the map, each with a form of its own.
            paths = [each for each in paths if not self._is_spelt_out(each)]
        items: list[Item] = [self._entry(each, row) for each in paths[:_MOST_ENTRIES]]
        if len(paths) > _MOST_ENTRIES:
            items.append(Section(f"{row.key} left out", f"{len(paths) - _MOST_ENTRIES} more are only in the file"))
        if row.form.is_optional:
            name = in_sentence(row.form.entry)
            items.append(self._command(f"Add {'an' if name[0] in 'aeiou' else 'a'} {name}", "add_entry", path))
        if row.form.is_optional and (len(paths) > 1 or entries == []):
            items.append(self._command(f"Remove the {in_sentence(row.form.label)}", "remove", path))
        return items

    def _is_spelt_out(self, path: FieldPath) -> bool:
        entry = value_at(self._values, path)
        return isinstance(entry, dict) and not names_a_file(entry)

    def settings(self) -> Section:
        conditions = conditions_at(self._values, ())
        groups = {title: Section(title, title) for title in _HEADINGS}
        for key, schema in MISSION_KEYS.items():
            row = Row((key,), schema)
            is_section = mappings_in(schema) and not row.form.group
            title = row.form.label if is_section else row.form.group or _OTHER_KEYS
            self._add_key(groups.setdefault(title, Section(title, title)), (key,), row, conditions)
        sections = [_unwrapped(group) for group in groups.values() if group.items or group.more]
        sections[0].is_open = True
        return Section("settings", "", [*self._strays((), MISSION_KEYS), *sections])


def _unwrapped(group: Section) -> Section:
    """Return a heading's only section in place of the heading, if the two have one title."""
    first, *others = [*group.items, *group.more]
    if not others and isinstance(first, Section) and first.title == group.title:
        return replace(first, is_open=False)
    return group


def settings_form(values: Values) -> Section:
    """Return the form of all that is no target or zone of the map."""
    return _Layout(values).settings()


def thing_form(values: Values, path: FieldPath) -> Section:
    """Return the form of one target, zone, boundary or station."""
    form = Section("selection", "")
    row = row_at(path)
    return _Layout(values).fill(form, path, row) if row else form
