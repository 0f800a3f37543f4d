"""The first look at a file of points, lines and outlines: what it holds, and what it is likely to be for."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from ....faults import Fault
from ....formats.read.airspace.drawings import corner_rows_joined
from ....formats.read.airspace.properties import squeezed_properties
from ....formats.read.features.feature import BROKEN, LINE, PLACEMARK, POINT, POLYGON, ROUTE_POINT, Feature
from ....formats.read.locating.sources import Sources, encoding_in
from ....formats.read.opening.recognition import Reading, read_features
from ....formats.read.pictures.folder import SUFFIXES
from ....formats.read.values.fields import Fields
from ....formats.read.values.mission_keys import ZONE_FILE_KEYS
from ....values import validation as check
from ....values.errors import InputError
from ...document.placing import Placing
from ...document.values import Values, value_at
from ..cards import Card, Option, counts_in_words

_ALL_LAYERS = "*"
_NOUNS = {POINT: "point", ROUTE_POINT: "route point", LINE: "line", POLYGON: "outline", BROKEN: "unreadable feature"}
_ZONE_WORDS = re.compile(
    r"(?i)zone|airspace|no.?(fly|go)|keep.?out|restrict|prohibit|forbid|danger|exclu|avoid|notam|sperr|interdi"
    r"|(?<![a-z])(nfz|tfr)(?![a-z])"
)
# Such a file may be meant to be kept inside, kept out of, or imaged.
_DOUBTFUL_WORDS = re.compile(r"(?i)bound|border|fence|perimeter|limit|outline|corner|obstacle|hazard|grenz")
_ZONE_PROPERTIES = re.compile("radius|diameter|floor|ceiling|restriction|geofence|inclusion|corner")
_ENCODINGS = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "shift_jis": "Japanese",
    "gbk": "Simplified Chinese",
    "big5": "Traditional Chinese",
    "cp949": "Korean",
}


def reading_keys(card: Card) -> Values:
    """Return the keys of a file's entry that the answers so far give it."""
    keys = {key: card.answer(key) for key in ("layer", "crs", "encoding")}
    if keys["crs"].isdecimal():
        keys["crs"] = f"EPSG:{keys['crs']}"
    return {key: value for key, value in keys.items() if value and value != _ALL_LAYERS}


def _layer_of(feature: Feature) -> str:
    return "/".join(feature.layers)


def layers_to_read(card: Card, features: Sequence[Feature]) -> list[str]:
    """Return each sheet or layer, if the user chose them all. A KML file's folders are read together anyway."""
    if card.answer("layer") != _ALL_LAYERS:
        return []
    return list(dict.fromkeys(_layer_of(each) for each in features if each.layers and each.record != PLACEMARK))


def _all_features(card: Card, values: Values) -> list[Feature]:
    encoding = card.answer("encoding") or value_at(values, ["encoding"])
    reading = Reading(encoding_in(Fields({"encoding": encoding}, None)) if encoding else None)
    # An autopilot's file has its fence apart from its patterns, and a KMZ may have zones outside its main document.
    if card.answer("role") != "targets":
        with suppress(InputError), check.recorded_notices():
            if features := read_features(card.file.path, replace(reading, holds_zones=True)):
                return features
    with check.recorded_notices():
        return read_features(card.file.path, reading)


def _is_point(feature: Feature) -> bool:
    """Tell whether a feature is a point, or a table's row that was meant as one."""
    is_row = feature.decimal_marks is not None
    return feature.shape in (POINT, ROUTE_POINT) or (feature.shape == BROKEN and is_row)


def likely_role(name: str, features: Sequence[Feature]) -> str:
    """Return the role that a file seems to have, or nothing if a wrong guess could lead a flight into a zone."""
    words = " ".join([name, *dict.fromkeys(map(_layer_of, features))])
    if _ZONE_WORDS.search(words):
        return "keep_out"
    if not features or not all(map(_is_point, corner_rows_joined(list(features), False))):
        return ""
    if all((each.name or "").lower().endswith(SUFFIXES) for each in features):
        return "review"
    names = " ".join(each.name or "" for each in features)
    # Rows with no names, or only numbers, may be the corners of an outline.
    if len(features) > 2 and not any(map(str.isalpha, names)):
        return ""
    words += f" {names}"
    headings = {heading for each in features for heading in squeezed_properties(each)}
    if _ZONE_WORDS.search(words) or _DOUBTFUL_WORDS.search(words) or any(map(_ZONE_PROPERTIES.search, headings)):
        return ""
    return "targets"


def _chosen_layer(card: Card, features: list[Feature]) -> list[Feature]:
    """Ask which of several sheets, layers or folders is meant, and return its features."""
    counts = Counter(map(_layer_of, features))
    if len(counts) < 2:
        return features
    are_folders = all(each.where.startswith("placemark") for each in features)
    are_sheets = all(each.decimal_marks is not None for each in features)
    noun = "layer"
    if are_folders:
        noun = "folder"
    elif are_sheets:
        noun = "sheet"
    options = [(layer, f"{layer} ({count})") for layer, count in counts.items() if layer]
    options.append((_ALL_LAYERS, f"every {noun}"))
    # Folders often only sort things of one kind.
    are_all_zones = not are_sheets and _ZONE_WORDS.search(card.file.name)
    is_one_kind = are_all_zones or (are_folders and likely_role("", features) == "targets")
    layer = card.choose("layer", noun.capitalize(), options, _ALL_LAYERS if is_one_kind else "")
    if layer in ("", _ALL_LAYERS):
        return features
    return [each for each in features if f"{_layer_of(each)}/".startswith(f"{layer}/")]


def look_at(card: Card, values: Values) -> list[Feature]:
    """Return the features of a file's chosen layer, in their own coordinates, and put their counts on its card."""
    features = _chosen_layer(card, _all_features(card, values))
    if not features:
        raise InputError(Fault("nothing_in_file", "holds no points, lines or outlines"))
    card.holds = counts_in_words(Counter(_NOUNS.get(each.shape, "other feature") for each in features))
    return features


def placed_features(card: Card, values: Values) -> list[Feature]:
    """Return the same features in degrees, or else in the mission's metres."""
    places = Placing(values).places
    encoding = value_at(values, ["encoding"])
    sources = Sources(lambda _: card.file.path, places.crs, encoding and str(encoding))
    source = sources.named_by({"file": card.file.name, **reading_keys(card)}, ZONE_FILE_KEYS)
    are_zones = card.role != "targets"
    return replace(source, takes_degrees=places.origin is None).features(places, are_zones=are_zones)


def _encoding_options(card: Card) -> list[Option]:
    """Return the encodings that could be the file's, each with a word as it reads it."""
    unanswered = card
    if card.answer("encoding"):
        # The readers ask only while they have no answer.
        unanswered = Card(card.file, {})
        with unanswered.gathering():
            read_features(card.file.path, Reading())
    titles = {}
    for fault in (*unanswered.refusals, *unanswered.notes):
        if fault.code in ("encoding_assumed", "encoding_needed"):
            for name, sample in zip(fault.figures["choices"], fault.figures["samples"], strict=True):
                titles[name] = f"{sample} ({_ENCODINGS.get(name, name)})"
    if chosen := card.answer("encoding"):
        titles.setdefault(chosen, _ENCODINGS.get(chosen, chosen))
    return list(titles.items())


def ask_how_to_read(card: Card) -> None:
    """Ask for the grid and the encoding, if the readers were unsure of them or the user has given them."""
    if card.answer("crs") or card.is_refused_for("crs_needed"):
        fitting = [fault.figures["choices"] for fault in card.refusals if fault.code == "crs_needed"]
        hint = "Its coordinates are not degrees. Give their EPSG code, such as 32632 or 27700."
        if fitting and fitting[0]:
            hint = f"Its coordinates are not degrees. Give their EPSG code: {fitting[0][0]} puts it near the mission."
        card.ask("crs", "Grid", hint, is_open=bool(card.refusals))
    if options := _encoding_options(card):
        card.choose("encoding", "Encoding", options, hint="Choose the one that spells the names rightly.")
        # A file that is no text at all must not hold up the others.
        card.questions["encoding"].is_open = False
    if card.is_refused_for("layer_needed") and "layer" in card.questions:
        card.questions["layer"].is_open = True
