"""The files that a mission refers to, read into features whose coordinate system is settled."""

import codecs
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ....compute.arrays import Floats
from ....faults import Fault, FieldPath, Key, Subject
from ....faults.fault import changed
from ....values import validation as check
from ....values.errors import InputError
from ...entries import LAYER_KEYS, FileEntry, reading_entry, remedies_in_entry
from ..features.feature import Feature, System, from_system, with_parts
from ..values.fields import Fields, read_mapping
from ..values.grids import transformer_from
from ..values.numbers import cell_text
from ..values.schema_types import Keys
from ..values.utm import crs_of_row, is_on_datum, utm_zone_of
from .outliers import GRID_METRES
from .places import Places, needing_crs

Locate = Callable[[str], Path]


def crs_in(fields: Fields) -> str | None:
    if "crs" not in fields:
        return None
    crs = str(fields["crs"]).strip()
    with check.in_field("crs"):
        transformer_from(crs)
    return crs


def encoding_in(fields: Fields) -> str | None:
    if "encoding" not in fields:
        return None
    name = fields.text("encoding").strip()
    try:
        codec = codecs.lookup(f"cp{name}" if name.isdigit() else name).name
        # Some codecs, such as "hex", do not make text.
        b"a".decode(codec, "ignore")
    except (LookupError, ValueError):
        complaint = "{given} is not known; give one such as cp1250 or shift_jis"
        raise InputError(check.wrong("encoding_unknown", "encoding", complaint, given=check.shown(name))) from None
    return codec


def names_a_file(entry: Any) -> bool:
    return isinstance(entry, str) or (isinstance(entry, dict) and "file" in map(str.lower, entry))


def layer_question(features: Iterable[Feature]) -> dict[str, Any]:
    """Return the parts of a fault that asks which of the features' layers, sheets or folders is meant."""
    placed = [feature for feature in features if feature.layers]
    choices = list(dict.fromkeys("/".join(feature.layers) for feature in placed))
    are_rows = all(feature.decimal_marks is not None for feature in placed)
    key = "sheet" if are_rows else "layer"
    return {"answer": Key(key), "choices": choices, "remedies": remedies_in_entry(key, choices)}


@dataclass(frozen=True)
class Source:
    """A file and how to read it. `radius` is for the zones that it gives as bare points or lines."""

    name: str
    path: Path
    layer: str | None = None
    crs: str | None = None
    encoding: str | None = None
    radius: float | None = None
    takes_degrees: bool = False  # reads x and y as degrees wherever they look so, for want of an origin
    left_out: tuple[str, ...] = ()  # the names of points that are no targets, such as the launch
    joined_name: str | None = None  # of a line through its points
    key_path: FieldPath = field(default=(), compare=False)  # where the mission names it
    entry_keys: tuple[str, ...] = field(default=(), compare=False)  # none if the mission gives only its path
    stay_in: str | None = None  # the name of the one polygon that is the boundary

    @contextmanager
    def located(self, key: str = "") -> Iterator[None]:
        """Make every fault from inside one of this file, whose remedies change its entry under a mission's `key`."""
        with (
            check.located(key),
            check.in_field(*self.key_path, where=self.name, subject=Subject("file", str(self.name))),
            reading_entry(FileEntry(self.name, self.key_path, self.entry_keys)),
        ):
            yield

    def features(self, places: Places, *, are_zones: bool = False) -> list[Feature]:
        """Return the file's features. Each is in degrees, or has `System.X_AND_Y` and is in the mission's metres."""
        from ..opening.recognition import Reading, read_features

        features = self._chosen(read_features(self.path, Reading(self.encoding, self.layer, are_zones)))
        features = self._in_stated_systems(features, places)
        groups: dict[tuple[System, tuple[str, ...]], list[int]] = {}
        for index, feature in enumerate(features):
            layer = () if feature.system == System.DEGREES else feature.layers
            groups.setdefault((feature.system, layer), []).append(index)
        for indices in groups.values():
            for index, feature in zip(indices, self._settled([features[k] for k in indices], places), strict=True):
                features[index] = feature
        return features

    def _chosen(self, features: list[Feature]) -> list[Feature]:
        if self.layer is None:
            return features
        wanted = f"/{cell_text(self.layer).casefold().strip('/')}/"
        if chosen := [each for each in features if wanted in f"/{'/'.join(each.layers).casefold()}/"]:
            return chosen
        known = dict.fromkeys(check.shown(name) for feature in features for name in feature.layers)
        wording = "has nothing in a layer, sheet or folder called {given}"
        if known:
            wording += "; it has {known}"
        raise InputError(
            Fault(
                "layer_unknown",
                wording,
                given=check.shown(self.layer),
                known=check.listing(known),
                **layer_question(features),
            )
        )

    def _row_crs(self, feature: Feature, places: Places) -> str:
        """Return the coordinate system that a row states for itself, or nothing."""
        stated = feature.stated_system
        if stated is None or not feature.parts or not len(feature.parts[0]):
            return ""
        fits_degrees = bool((np.abs(feature.parts[0]) <= 360).all())
        if stated.is_unsure and self.crs:
            # A bare number may be any kind of zone, unless it is the file's own UTM zone or the next.
            own = utm_zone_of(self.crs)
            if own is None or (stated.zone - int(own[:-1])) % 60 not in (59, 0, 1):
                return ""
        if not stated.zone and not stated.crs and not fits_degrees:
            # A datum alone names no grid, so it can only agree or disagree with the file's.
            if self.crs and stated.datum != "4326" and not is_on_datum(self.crs, stated.datum):
                raise InputError(
                    Fault(
                        "crs_unknown",
                        "{feature}: its datum is not that of {crs}; give the right crs",
                        feature=feature.title,
                        crs=self.crs,
                    )
                )
            return ""
        with check.located(feature.title):
            crs = crs_of_row(stated, float(feature.parts[0][0, 1]), self.crs, places.origin)
            if fits_degrees and transformer_from(crs).source_crs.is_projected:
                # Degrees are degrees, whatever grid a column names.
                return ""
        return crs

    def _in_stated_systems(self, features: list[Feature], places: Places) -> list[Feature]:
        rows_in: dict[str, list[int]] = {}
        for index, feature in enumerate(features):
            if crs := self._row_crs(feature, places):
                rows_in.setdefault(crs, []).append(index)
        placed = list(features)
        for crs, indices in rows_in.items():
            for index, feature in zip(indices, from_system(crs, [features[k] for k in indices]), strict=True):
                placed[index] = feature
        return placed

    def _settled(self, features: list[Feature], places: Places) -> list[Feature]:
        system = features[0].system
        points = np.vstack([np.zeros((0, 2)), *(part[:1] for feature in features for part in feature.parts)])
        if not len(points):
            return features
        fit_degrees = (np.abs(points) <= 360).all(axis=1)
        if system == System.DEGREES and (fit_degrees.mean() > 0.5 or not np.isfinite(points).all()):
            return features
        order = places.degree_order(points) if system != System.DEGREES else 0
        if self.takes_degrees and fit_degrees.all() and (points % 1).any() and np.ptp(points, axis=0).max() < 4:
            order = 1 if np.abs(points[:, 1]).max() <= 90 else -1
        if order or (system == System.GRID and fit_degrees.all() and not self.crs):
            if order < 0 or system == System.X_AND_Y:
                axes = "latitude and longitude" if order < 0 else "longitude and latitude"
                check.notice(
                    Fault("looks_like_degrees", "x and y look like degrees, so they were read as {axes}", axes=axes)
                )
            return with_parts(features, lambda parts: [part[:, :: order or 1] for part in parts])
        if self.crs:
            return from_system(self.crs, features)
        if system != System.X_AND_Y:
            cause = "its coordinates are not degrees, and it does not say what they are;"
            raise InputError(needing_crs(cause, places.origin, tuple(points[0])))
        if self.takes_degrees and np.abs(points).max(axis=1).min() > GRID_METRES:
            raise InputError(
                changed(
                    needing_crs("x and y look like a grid's numbers;", places.origin, tuple(points[0])),
                    wording="{cause} give its code",
                    typed=", such as --crs EPSG:32632",
                )
            )
        if fit_degrees.all() and _are_fine_and_close(points):
            raise InputError(
                Fault(
                    "looks_like_degrees",
                    "the columns x and y are metres, but these look like degrees; name them lon and lat",
                )
            )
        return features


def _are_fine_and_close(points: Floats) -> bool:
    """Tell whether places are too precise and too close together to be metres."""
    extent = np.ptp(points, axis=0).max()
    if (np.abs(points - points.round(3)) > 1e-9).any() and extent < 4:
        return True
    return bool(len(np.unique(points, axis=0)) > 1 and extent < 0.5)


@dataclass(frozen=True)
class Sources:
    """Where a mission's files are, and what it says of them all."""

    locate: Locate
    crs: str | None = None
    encoding: str | None = None

    def named_by(self, entry: Any, keys: Keys, key_path: FieldPath = ()) -> Source:
        """Read a path, or a mapping with a `file`."""
        if isinstance(entry, str):
            return replace(self.named_by({"file": entry}, keys, key_path), entry_keys=())
        return read_mapping(entry, keys, partial(self._source, key_path))

    def _source(self, key_path: FieldPath, fields: Fields) -> Source:
        values = check.by_name(
            name=lambda: _file_name(fields),
            layer=lambda: "/".join(fields.text(key) for key in LAYER_KEYS if key in fields) or None,
            crs=lambda: crs_in(fields) or self.crs,
            encoding=lambda: encoding_in(fields) or self.encoding,
            radius=lambda: fields.optional_number("radius"),
            left_out=lambda: _left_out(fields),
            joined_name=lambda: fields.text("join") if "join" in fields else None,
            stay_in=lambda: fields.text("stay_in") if "stay_in" in fields else None,
        )
        return Source(path=self.locate(values["name"]), key_path=key_path, entry_keys=tuple(fields.values), **values)


def _file_name(fields: Fields) -> str:
    name = fields["file"]
    if not isinstance(name, str):
        raise InputError(check.wrong("wrong_type", "file", "must be a path, not {given}", given=check.shown(name)))
    return name


def _left_out(fields: Fields) -> tuple[str, ...]:
    given = fields.values.get("except", [])
    names = given if isinstance(given, list) else [given]
    return tuple(Fields({"except": name}, None).text("except") for name in names)
