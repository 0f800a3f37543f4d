"""The kinds of mission that a row of the table can apply to."""

from collections.abc import Callable
from dataclasses import dataclass

from ..items import Command
from .facts import MissionFacts


@dataclass(frozen=True)
class Condition:
    """A test of a mission, with its words for the manual. `&` and `|` join two."""

    text: str
    holds: Callable[[MissionFacts], object]

    def __and__(self, other: "Condition") -> "Condition":
        return Condition(f"{self.text}, {other.text}", lambda facts: self.holds(facts) and other.holds(facts))

    def __or__(self, other: "Condition") -> "Condition":
        return Condition(f"{self.text}, or {other.text}", lambda facts: self.holds(facts) or other.holds(facts))


def _camera_has(attribute: str) -> Callable[[MissionFacts], object]:
    return lambda facts: getattr(facts.context.mission.vehicle.camera, attribute, None)


def _starts_on_a_full_battery(facts: MissionFacts) -> object:
    flight = facts.context.flight
    return flight and flight.takeoff and facts.failsafe and facts.context.mission.vehicle.endurance


def _circles_over_home(facts: MissionFacts) -> bool:
    lands = facts.failsafe.lands if facts.failsafe else facts.context.options.landing
    return facts.context.has_obstacles and not lands


ALWAYS = Condition("always", lambda _: True)
NEVER = Condition("never", lambda _: False)

OVER_TERRAIN = Condition("over terrain", lambda facts: facts.context.mission.terrain)
AMONG_ZONES = Condition("among zones", lambda facts: facts.context.mission.has_zones)
FENCED = Condition("with a fence", lambda facts: facts.has_fence)
WHOLE_FLIGHT = Condition("in a whole flight", lambda facts: facts.context.flight)
ON_A_FULL_BATTERY = Condition("in a whole flight with an endurance", _starts_on_a_full_battery)
CHANGES_HEIGHT = Condition("over terrain or in a whole flight", lambda facts: facts.context.changes_height)

TAKES_OFF = Condition("with a take-off", lambda facts: facts.has(Command.TAKEOFF, Command.VTOL_TAKEOFF))
NO_TAKEOFF = Condition("with no take-off", lambda facts: not TAKES_OFF.holds(facts))
LANDS = Condition("with a landing", lambda facts: facts.has(Command.LAND, Command.VTOL_LAND))
NO_LANDING = Condition("with no landing", lambda facts: not LANDS.holds(facts))
GLIDES_IN = Condition("with a landing on the wing", lambda facts: facts.has(Command.LAND))
HOVERS = Condition("with a vertical landing", lambda facts: facts.has(Command.VTOL_LAND))
NEAR_THE_GROUND = Condition(
    "over terrain or with a landing", lambda facts: OVER_TERRAIN.holds(facts) or LANDS.holds(facts)
)
SPIRALS = Condition(
    "with a circle to climb, descend or wait on",
    lambda facts: facts.has(Command.LOITER_TO_ALTITUDE, Command.LOITER_UNLIMITED),
)
WAITS = Condition("with a timed wait", lambda facts: facts.wait_radius)
AMONG_OBSTACLES = Condition("among zones or over terrain", lambda facts: facts.context.has_obstacles)

HAS_RETURN = Condition("with a planned return", lambda facts: facts.failsafe)
NO_RETURN = Condition("with no planned return", lambda facts: not facts.failsafe)
RETURN_WAITS = Condition(
    "with a planned return that does not land", lambda facts: facts.failsafe and not facts.failsafe.lands
)
GOES_AROUND = Condition("with a planned go-around", lambda facts: facts.abort_height)
ENDS_IN_RTL = Condition("ending in RTL", lambda facts: facts.items[-1].command == Command.RETURN_TO_LAUNCH)
CIRCLES_OVER_HOME = Condition("among zones or over terrain, if a return does not land", _circles_over_home)

HAS_CAMERA = Condition("with pictures or video", lambda facts: facts.context.options.camera != "none")
TAKES_PICTURES = Condition("with pictures", lambda facts: facts.context.options.camera == "photo")
HAS_MOUNT = Condition("with a mount", lambda facts: facts.context.has_mount)
AIMS_AT_POINTS = Condition(
    "with a mount that aims at points",
    lambda facts: any(item.command == Command.ROI and item.has_place for item in facts.items),
)
SCANS = Condition("with scans", lambda facts: facts.context.scan_settings)
NO_SCANS = Condition("with no scans", lambda facts: not facts.context.scan_settings)
STATES_TILT = Condition("with the camera's tilt", _camera_has("tilt"))
STATES_PAN = Condition("with the camera's pan", _camera_has("pan"))
HAS_PAN_STOPS = Condition("with stops to its pan", _camera_has("pan_limits"))
STATES_INTERVAL = Condition("with the camera's `min_interval`", _camera_has("min_interval"))
NO_INTERVAL = Condition("with no `min_interval`", lambda facts: not STATES_INTERVAL.holds(facts))
