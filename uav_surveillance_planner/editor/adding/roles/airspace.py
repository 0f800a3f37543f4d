"""Takes a file as keep-out zones, or as the boundary. The mission names it, so that it is read as the command would."""

from collections.abc import Sequence

from .... import validation as check
from ....errors import InputError
from ....formats.read.airspace.drawings import closes
from ....formats.read.airspace.properties import squeezed_properties
from ....formats.read.features.feature import LINE, POINT, Feature
from ....formats.read.locating.sources import Locate
from ....formats.read.values.names import Names
from ....formats.read.values.units import LENGTHS, parse_quantity
from ....mission import Mission
from ....mission_parts import CircleZone, Zone
from ...document.placing import Placing
from ...document.values import Values, value_at
from ..cards import Card, counts_in_words
from ..sketches import airspace_sketches, zones_of
from ..stand_in import StandIn, stand_in_for
from .entries import listed, replaced_index, shortest, with_entry, with_key
from .features import reading_keys

_OTHER_OUTLINES = [("zones", "Keep out of them"), ("ignored", "Leave them out")]
_RADIUS_HINT = "How far to keep from points and open lines that give no radius, such as 150 or 500 ft."


def _is_bare(feature: Feature) -> bool:
    """Tell whether a feature has no area unless it is given a radius."""
    if any("radius" in key or "diameter" in key for key in squeezed_properties(feature)):
        return False
    if feature.shape == LINE:
        return not closes(feature.parts[0])
    return feature.shape == POINT and not feature.is_label


def _entry(card: Card, features: Sequence[Feature]) -> Values:
    """Return the file's entry, with any radius that the user gives."""
    entry = {"file": card.file.kept_name, **reading_keys(card)}
    if card.answer("radius") or any(map(_is_bare, features)):
        card.ask("radius", "Radius (m)", _RADIUS_HINT)
    if card.answer("radius"):
        with card.gathering():
            metres = check.number("radius", parse_quantity("radius", card.answer("radius"), LENGTHS, ".,"), 0.01, 1e6)
            entry["radius"] = round(metres) if metres.is_integer() else round(metres, 2)
        card.questions["radius"].is_open = "radius" not in entry
    return entry


def _read(card: Card, stand_in: StandIn, keys: Values) -> Mission | None:
    mission = None
    if not card.refusals:
        with card.gathering(stand_in.notes):
            mission = stand_in.read_with(keys)
    if card.is_refused_for("radius_needed"):
        card.ask("radius", "Radius (m)", _RADIUS_HINT, is_open=True)
    return mission


def _describe(card: Card, zones: list[Zone], mission: Mission, values: Values) -> None:
    counts = {"keep-out zone": len(zones)}
    if not mission.boundary:
        card.outcome.insert(0, f"Adds {counts_in_words(counts)}.")
    else:
        card.outcome.insert(0, f"Adds a boundary, and {counts_in_words(counts)}." if zones else "Adds a boundary.")
    card.names = [zone.name for zone in zones]
    card.sketches = airspace_sketches(zones, mission, Placing(values))
    card.needs_copy = True


def with_zones(card: Card, features: Sequence[Feature], values: Values, locate: Locate) -> Values:
    """Return a mission's values with a file among its zones."""
    entry = _entry(card, features)
    index = replaced_index(card, values, "keep_out", entry.get("layer"))
    mission = _read(card, stand_in_for(values, locate), {"keep_out": [entry]})
    if mission is None:
        return values
    _describe(card, zones_of(mission), mission, values)
    return with_key(values, "keep_out", with_entry(listed(values, "keep_out"), shortest(entry), index))


def _outline_names(stand_in: StandIn, entry: Values) -> list[str]:
    """Return the names of the outlines that could each be the boundary, if there are several."""
    try:
        with check.recorded_notices():
            stand_in.read_with({"boundary": entry})
    except InputError as error:
        for fault in error.refusals:
            if fault.code == "boundary_choice_needed":
                return list(fault.figures["choices"])
    return []


def _with_typed_zones(values: Values, zones: Sequence[Zone]) -> Values:
    placing = Placing(values)
    entries = listed(values, "keep_out")
    names = Names()
    for entry in entries:
        names.claim(str(value_at(entry, ["name"])))
    for zone in zones:
        typed: Values = {"name": names.claim(zone.name)}
        if isinstance(zone, CircleZone):
            typed |= {**placing.keys_for(placing.chart.places((zone.x, zone.y))[0]), "radius": zone.radius}
        else:
            typed["polygon"] = [placing.corner_for(place) for place in placing.chart.places(zone.polygon)]
        entries.append(typed)
    return with_key(values, "keep_out", entries)


def with_boundary(card: Card, features: Sequence[Feature], values: Values, locate: Locate) -> Values:
    """Return a mission's values with a file as its boundary. Of several outlines, the user chooses one."""
    entry = _entry(card, features)
    stand_in = stand_in_for(values, locate)
    other_zones: list[Zone] = []
    if names := _outline_names(stand_in, entry):
        chosen = card.choose("stay_in", "Stay inside", [(name, name) for name in names])
        fate = card.choose("others", "The other outlines", _OTHER_OUTLINES)
        if not chosen:
            return values
        if fate == "zones" and (as_zones := _read(card, stand_in, {"keep_out": [entry]})):
            other_zones = [zone for zone in zones_of(as_zones) if zone.name != chosen]
        entry = entry | {"stay_in": chosen}
    mission = _read(card, stand_in, {"boundary": entry})
    if mission is None:
        return values
    # The file gives the zones that say what they are, whichever outline is chosen.
    own_zones = zones_of(mission)
    other_zones = [zone for zone in other_zones if zone not in own_zones]
    _describe(card, own_zones + other_zones, mission, values)
    if listed(values, "boundary") not in ([], [shortest(entry)]):
        card.outcome.append("It takes the place of the mission's boundary.")
    if other_zones:
        values = _with_typed_zones(values, other_zones)
    return with_key(values, "boundary", shortest(entry))
