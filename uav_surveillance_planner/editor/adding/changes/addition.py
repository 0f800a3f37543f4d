"""Works out what some dropped files would make of a mission. Nothing is changed or copied here."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from ....faults import Change, Fault, Remedy, Subject
from ....formats.read.features.feature import Feature, System
from ....formats.read.locating.sources import names_a_file
from ....formats.write.remedying import with_remedy
from ...document.folder import Folder
from ...document.placing import Placing, has_beginning
from ...document.shape_edits import ShapeEdits
from ...document.values import Values, value_at
from ..cards import Card
from ..entries import listed, versions_in
from ..roles import rasters
from ..roles.airspace import with_boundary, with_zones
from ..roles.features import ask_how_to_read, likely_role, look_at, placed_features
from ..roles.targets import with_targets
from ..sketches import Sketch, feature_sketches
from ..waiting import DroppedFile
from .launch import Site, check_on_earth, metres_from_launch, with_first_launch, with_launch_beside

# In this order, since which zones matter depends on the targets and the ground.
_MISSION_ROLES = ("targets", "terrain", "boundary", "keep_out")
_AIRSPACE_ROLES = ("boundary", "keep_out")
_FEATURE_ROLES = [
    ("targets", "Targets to image"),
    ("keep_out", "Zones to keep out of"),
    ("boundary", "The boundary to stay inside"),
]
_RASTER_ROLES = [("terrain", "Terrain"), ("background", "A background map")]
_OTHER_ROLES = [("review", "A flight to review"), ("skipped", "Nothing: leave it out")]
_FEATURE_ADDERS = {"targets": with_targets, "keep_out": with_zones, "boundary": with_boundary}
_LAUNCH_MOVES = [("move", "Move it to a clear place"), ("stay", "Leave it where it is")]
_LAUNCH_FOLLOWS = [("move", "Move it beside them"), ("stay", "Leave it where it is")]
_FAR_LAUNCH_METRES = 5000
_KEPT_ANSWERS = ("layer", "crs", "encoding", "radius", "stay_in")


class Addition:
    """Some files and the user's answers, applied to a copy of a mission's values.

    Attributes:
        cards: one for each use of a file, in the order that was given.
        values: the mission's values with every sound card added.
    """

    def __init__(self, values: Values, folder: Folder, uses: Sequence[tuple[DroppedFile, Mapping[str, str]]]) -> None:
        self.values = values
        self.cards = [Card(file, answers) for file, answers in uses]
        self._earlier = values
        self._folder = folder
        self._has_launch_followed = False
        features = [self._first_look(card) for card in self.cards]
        for role in _MISSION_ROLES:
            for card, own in zip(self.cards, features, strict=True):
                if card.role == role and card.is_sound:
                    self._add(card, own)
        for card, own in zip(self.cards, features, strict=True):
            self._finish(card, own)
        self._clear_the_launch()
        if terrain_cards := self._added("terrain"):
            rasters.report_cover(terrain_cards, self.values, self._locate)

    @property
    def copies(self) -> dict[str, Path]:
        """The files that go into the mission's folder, by their names there."""
        cards = [card for card in self.cards if card.is_sound and card.needs_copy]
        return {name: path for card in cards for name, path in card.file.copies.items()}

    def _locate(self, name: str) -> Path:
        waiting = {card.file.kept_name: card.file.path for card in self.cards}
        return waiting.get(name) or self._folder.locate(name)

    def _added(self, *roles: str) -> list[Card]:
        return [card for card in self.cards if card.role in roles and card.is_sound]

    def _recall(self, card: Card) -> str:
        """Return the role of a file that the mission names already, and answer for it as the mission does."""
        uses = [(role, entry) for role in _MISSION_ROLES for _, entry in versions_in(self.values, role, card.file)]
        if len(uses) != 1:
            return ""
        role, entry = uses[0]
        if card.answers.get("role", role) != role or card.answers.get("layer") not in (None, entry.get("layer")):
            return ""
        card.answers = {key: str(entry[key]) for key in _KEPT_ANSWERS if key in entry} | dict(card.answers)
        return role

    def _first_look(self, card: Card) -> list[Feature]:
        """Find what a file holds, and ask for its role. Return its features, if it has any."""
        if card.file.is_sidecar:
            card.report(
                [Fault("sidecar_alone", "goes with a .shp or an elevation file of its name; add them together")]
            )
            return []
        known_role = self._recall(card)
        if raster_role := rasters.raster_role(card.file.path):
            card.role = card.choose("role", "Use it as", _RASTER_ROLES + _OTHER_ROLES, raster_role)
            return []
        features: list[Feature] = []
        with card.gathering():
            features = look_at(card, self.values)
        usual = known_role or ("" if card.is_asking else likely_role(card.file.name, features))
        card.role = card.choose("role", "Use it as", _FEATURE_ROLES + _OTHER_ROLES, usual)
        if card.refusals:
            # A file that cannot be read does not hold up the others.
            card.questions["role"].is_open = False
        return features

    def _with_launch(self, card: Card) -> Values:
        """Return the values so far, with a launch by a file's features if they have none."""
        if has_beginning(self._earlier):
            return self._with_launch_in_reach(card)
        features = placed_features(card, self._earlier)
        if Placing(self._earlier).places.origin is None:
            check_on_earth(features)
        return self.values if has_beginning(self.values) else with_first_launch(self.values, features)

    def _with_launch_in_reach(self, card: Card) -> Values:
        """Return the values so far. Ask whether a launch that is far from the first targets is to follow them."""
        if card.role != "targets" or listed(self.values, "targets"):
            return self.values
        features = placed_features(card, self.values)
        metres = metres_from_launch(self.values, features)
        if metres < _FAR_LAUNCH_METRES or any(each.system != System.DEGREES and not each.fault for each in features):
            return self.values
        # A file of zones, which may be a whole country's, gives a mission a launch that nobody chose.
        usual = "move" if any(map(names_a_file, listed(self.values, "keep_out"))) else "stay"
        if card.choose("far_launch", f"The launch is {metres / 1000:.0f} km away", _LAUNCH_FOLLOWS, usual) == "stay":
            return self.values
        self._has_launch_followed = True
        return with_launch_beside(self.values, features)

    def _add(self, card: Card, features: list[Feature]) -> None:
        values = self.values
        # A role gathers what its own reader says. What is said on the way there is of the mission, or said again.
        trouble = Card(card.file, {})
        with trouble.gathering():
            if card.role == "terrain":
                values = rasters.with_terrain(card, values, self._earlier, self._locate)
            else:
                values = _FEATURE_ADDERS[card.role](card, features, self._with_launch(card), self._locate)
        card.refusals += trouble.refusals
        if not card.is_sound:
            return
        if values == self.values and not card.file.copies:
            card.outcome = ["The mission has this file already."]
        self.values = values

    def _finish(self, card: Card, features: list[Feature]) -> None:
        """Give a card what it still lacks: a preview, the readers' own questions, and the name of its copy."""
        if card.role in dict(_OTHER_ROLES):
            card.questions = {key: own for key, own in card.questions.items() if key == "role"}
            card.refusals = []
            return
        if card.role == "background":
            with card.gathering():
                rasters.take_as_background(card, self.values)
        if features and not card.sketches and not card.is_sound:
            # A file that is refused already would only be refused again.
            preview = Card(card.file, {}) if card.refusals else card
            with preview.gathering():
                card.sketches = feature_sketches(placed_features(card, self.values), Placing(self.values))
            card.names = [feature.name for feature in features if feature.name]
        ask_how_to_read(card)
        if card.needs_copy and card.file.copies:
            card.outcome.append(_copy_in_words(card.file))

    def _clear_the_launch(self) -> None:
        """Put a first launch where it may fly from. Ask before moving any other."""
        cards = self._added(*_AIRSPACE_ROLES)
        is_first = has_beginning(self.values) and not has_beginning(self._earlier)
        if self._has_launch_followed and self._added("targets"):
            is_first = True
        station = next((key for key in ("launch", "start") if value_at(self.values, [key])), "")
        if not station or not (cards or is_first):
            return
        card = (cards or self._added("targets"))[0]
        site = Site(self.values, self._locate)
        if not is_first and not site.is_launch_barred:
            return
        place = site.open_place()
        placing = Placing(self.values)
        # Until there is a target, the launch is most likely the one that an earlier file was given.
        usual = "stay" if listed(self._earlier, "targets") else "move"
        if place and is_first:
            editing = ShapeEdits(self.values)
            editing.move([station], place)
            self.values = editing.values
            card.outcome.append("A launch is put nearby. Move it to where you take off.")
        elif place and card.choose("launch", f"The {station} is barred", _LAUNCH_MOVES, usual) == "move":
            move = Change((), placing.in_metres(place), Subject(station))
            self.values = with_remedy(self.values, Remedy([move]))
        else:
            fault = Fault(
                "launch_barred_by_file", "the {station} is in a zone or outside the boundary", station=station
            )
            card.notes.insert(0, fault)
            return
        card.sketches.append(Sketch("launch", [place]))


def _copy_in_words(file: DroppedFile) -> str:
    if file.kept_name == file.name:
        return "The file is copied to the mission's folder."
    return f"The mission's folder has another {file.name}, so this one is copied there as {file.kept_name}."
