"""Takes a file as keep-out zones, or as the boundary. The mission names it, so that it is read as the command would."""

from collections.abc import Sequence

from ....formats.read.airspace.drawings import closes
from ....formats.read.airspace.properties import squeezed_properties
from ....formats.read.features.feature import LINE, POINT, Feature
from ....formats.read.locating.sources import Locate
from ....formats.read.mission_reader import MissionReading
from ....formats.read.values.names import Names
from ....formats.read.values.units import LENGTHS, parse_quantity
from ....values import validation as check
from ....values.mission_parts import CircleZone, Point, Zone
from ...document.placing import Placing
from ...document.values import Values, value_at
from ..cards import Card, counts_in_words
from ..entries import listed, replaced_index, shortest, with_entry, with_key
from ..sketches import airspace_sketches
from ..trials import Trial, trial_of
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


def _reading(card: Card, trial: Trial) -> MissionReading | None:
    """Put a trial's faults on a card, and return its reading if it has no refusal."""
    card.report(trial.refusals, trial.notes)
    if card.is_refused_for("radius_needed"):
        card.ask("radius", "Radius (m)", _RADIUS_HINT, is_open=True)
    return None if card.refusals else trial.reading


def _describe(card: Card, zones: Sequence[Zone], boundary: Sequence[Point] | None, values: Values) -> None:
    counts = {"keep-out zone": len(zones)}
    if not boundary:
        card.outcome.insert(0, f"Adds {counts_in_words(counts)}.")
    else:
        card.outcome.insert(0, f"Adds a boundary, and {counts_in_words(counts)}." if zones else "Adds a boundary.")
    card.names = [zone.name for zone in zones]
    card.sketches = airspace_sketches(zones, boundary, Placing(values))
    card.needs_copy = True


def with_zones(card: Card, features: Sequence[Feature], values: Values, locate: Locate) -> Values:
    """Return a mission's values with a file among its zones."""
    entry = _entry(card, features)
    index = replaced_index(card, values, "keep_out", entry.get("layer"))
    if card.refusals:
        return values
    reading = _reading(card, trial_of(values, "keep_out", entry, locate))
    if reading is None:
        return values
    _describe(card, reading.zones, reading.boundary, values)
    return with_key(values, "keep_out", with_entry(listed(values, "keep_out"), shortest(entry), index))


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
    if card.refusals:
        return values
    trial = trial_of(values, "boundary", entry, locate)
    other_zones: list[Zone] = []
    if choices := [fault.figures["choices"] for fault in trial.refusals if fault.code == "boundary_choice_needed"]:
        chosen = card.choose("stay_in", "Stay inside", [(name, name) for name in choices[0]])
        fate = card.choose("others", "The other outlines", _OTHER_OUTLINES)
        if not chosen:
            return values
        if fate == "zones" and (as_zones := _reading(card, trial_of(values, "keep_out", entry, locate))):
            other_zones = [zone for zone in as_zones.zones if zone.name != chosen]
        entry = entry | {"stay_in": chosen}
        trial = trial_of(values, "boundary", entry, locate)
    reading = _reading(card, trial)
    if reading is None:
        return values
    # The file gives the zones that say what they are, whichever outline is chosen.
    other_zones = [zone for zone in other_zones if zone not in reading.zones]
    _describe(card, [*reading.zones, *other_zones], reading.boundary, values)
    if listed(values, "boundary") not in ([], [shortest(entry)]):
        card.outcome.append("It takes the place of the mission's boundary.")
    if other_zones:
        values = _with_typed_zones(values, other_zones)
    return with_key(values, "boundary", shortest(entry))
