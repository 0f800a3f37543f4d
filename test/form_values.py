"""Missions' values, and the edits and the fields that the editor's forms make of them."""

from pathlib import Path

from editors import MISSION

from uav_surveillance_planner.editor.document.edits import edited
from uav_surveillance_planner.editor.document.identities import identified, paths_by_id
from uav_surveillance_planner.editor.document.things import things_in
from uav_surveillance_planner.editor.forms.items import Input, Section
from uav_surveillance_planner.editor.forms.layout import settings_form
from uav_surveillance_planner.editor.forms.sharing import things_form
from uav_surveillance_planner.formats.read.mission_file import read_what_is_sound
from uav_surveillance_planner.formats.read.values.documents import parse_yaml

FLEET = (
    MISSION.replace("y: 300}", "y: 300, aircraft: hawk}").replace("8.545}", "8.545, aircraft: [hawk, kite]}")
    + "fleet: [{name: hawk}, {name: kite, vehicle: {altitude: 140}}]\nseparation: {horizontal: 150, vertical: 20}\n"
)
RING = "[[0, 500], [300, 500], [300, 800]]"
SCANS = f"- {{name: road, line: {RING}}}\n- {{name: field, area: {RING}}}\n"
ZONES = f"[{{name: mast, x: -900, y: 0, radius: 50}}, {{name: yard, polygon: {RING}}}]"
# What a file or the map gives a mission. All else must be reached with the forms' own buttons.
DRAWN = [
    FLEET.replace("terrain: flat", "terrain: {file: a.tif, min_height: 50}").replace("targets:\n", "targets:\n" + SCANS)
    + f"keep_out: {ZONES}\nother_zones: {ZONES}\nheight_limits: {ZONES}\n",
    MISSION.replace("launch", "start") + f"- {{name: both, area: {RING}, plots: [{{name: a, area: {RING}}}]}}\n",
    MISSION + "- sites.csv\nkeep_out: zones.kml\nboundary: edge.kml\n",
]


def values_of(text):
    return identified(parse_yaml(text), {})


def edited_by(values, do, path, **arguments):
    return edited(values, [{"do": do, "path": path, **arguments}])[0]


def entered(values, path, text):
    return edited_by(values, "enter", path, text=text)


def items_in(section):
    for item in (*section.items, *section.more, *section.commands):
        yield item
        if isinstance(item, Section):
            yield from items_in(item)


def forms_of(values):
    """Return the settings, and the form of each thing."""
    things = things_in(values, read_what_is_sound(values, Path))
    paths = [thing.path for thing in things if thing.path]
    return [settings_form(values), *(things_form(values, [path]) for path in paths)]


def inputs_of(values):
    """Return every field of every form, by its path from the top of the mission."""
    paths = paths_by_id(values) | {None: ()}
    inputs = [item for form in forms_of(values) for item in items_in(form) if isinstance(item, Input)]
    return {(*paths[each.things[0]], *each.path): each for each in inputs}
