"""The planner node's parameters."""

import math

from rclpy.parameter import Parameter

from ...formats.read.cameras import camera_from
from ...formats.read.values.documents import parse_yaml
from ...geometry.compass import wrapped_compass
from ...msg import MissionSettings, Terrain
from ...planning.problem.options import DEFAULT_SPACING, METHODS, SOLVERS
from ...values import limits
from ...values import validation as check
from ...values.camera import Camera
from ...values.mission_parts import FLAT, Vehicle
from ..messages.airspace import wind_from
from ..messages.conversions import origin_from, vehicle_fields, vehicle_from
from ..support.origin import ORIGIN_PARAMETERS, origin_settings
from ..support.parameters import FRAME_ID, Settings, Spec

LONGEST_REPLAN = 60
AIRCRAFT_PARAMETERS = ("speed", "turn_radius", "max_bank_deg", "altitude")


def _read_camera(text: str) -> Camera | None:
    if not text.strip():
        return None
    with check.located("parameter camera"):
        return camera_from(parse_yaml(text))


PLANNER_PARAMETERS = (
    Spec("speed", 39.0, "True airspeed (m/s)", (0.01, 1e4)),
    Spec("turn_radius", 750.0, "Smallest turn radius in still air (m)", (0.5, 1e5)),
    Spec("max_bank_deg", 0.0, "Steepest bank (degrees); if not 0 it replaces turn_radius", (0, 89)),
    Spec("altitude", 1000.0, "Height above the ground (m)", (0.01, 1e6)),
    Spec(
        "camera",
        "",
        "A bundled camera's name, or a mission file's keys such as {name: sony-a6000, gimbal: siyi}",
        reader=_read_camera,
    ),
    Spec(
        "terrain_file", "", "An elevation file, or a folder of them; 'flat' states level ground, and empty assumes it"
    ),
    Spec("min_height", 50.0, "Least height above the terrain (m)", (0, 1e5)),
    Spec("max_height", 0.0, "Greatest height above the terrain (m); 0 for no limit", (0, 1e6)),
    Spec("climb_rate", 0.0, "Steady rate of climb, which terrain needs (m/s)", (0, 1e3)),
    Spec("sink_rate", 0.0, "Steady rate of descent, which terrain needs (m/s)", (0, 1e3)),
    Spec("max_initial_time", -1.0, "Longest flight to the first target (s); negative for no limit", (-1, 1e7)),
    Spec("tracking_margin", 0.0, "Distance kept inside each region's edge (m)", (0, 1e5)),
    Spec("wind_speed", 0.0, "Wind speed, until the wind topic gives one (m/s)", (0, 1e4)),
    Spec("wind_from_deg", 0.0, "Where that wind comes from (degrees clockwise from north)", (0, 360)),
    Spec("require_airspace", False, "Refuse to plan until an airspace has arrived"),
    Spec("method", "best", "Planning method", choices=METHODS),
    Spec("spacing", DEFAULT_SPACING, "Grid for paper and greedy; 7 is finest", (1, 7)),
    Spec("samples", 0, "Random poses a target for paper and greedy; 0 uses spacing", (0, limits.SAMPLES_PER_TARGET)),
    Spec("solver", "auto", "Solver for paper; auto is lkh if installed, else lns", choices=("auto", *SOLVERS)),
    Spec("time_limit", 0.0, "Time to plan for (s); 0 is a fixed effort", (0, limits.NODE_SECONDS)),
    Spec("seed", 0, "Seed of the search", (0, 2**32 - 1)),
    FRAME_ID,
    Spec("pose_timeout", 2.0, "Age at which a pose is stale (s); 0 for never", (0, 3600)),
    Spec("battery_pack", "", "The one pack that counts, by its location; empty for the emptiest", read_only=True),
    Spec("path_spacing", 50.0, "Largest step between the path's poses (m); long tours widen it", (0.5, 1e5)),
    *ORIGIN_PARAMETERS,
    Spec("auto_replan", False, "Plan again when the mission's topics change"),
    Spec("replan_time_limit", 1.0, "Time limit of an unasked plan (s)", (0.01, LONGEST_REPLAN)),
    Spec("replan_wind_change", 2.0, "Change in the wind that counts for auto_replan (m/s)", (0, 1e4)),
    Spec("replan_delay", 0.3, "Quiet time after a change before the node plans unasked (s)", (0, 60)),
    Spec("relax_initial_time", True, "Let an unasked first plan exceed a max_initial_time that is too short"),
    Spec("click_view", "any", "View of a target added in RViz", choices=("any", "full")),
    Spec("click_loops", 0, "Its dwell loops", (0, limits.LOOPS)),
    Spec("click_tilt_min_deg", 22.5, "Its least camera depression (degrees)", (0.1, 90)),
    Spec("click_tilt_max_deg", 67.5, "Its greatest camera depression (degrees)", (0.1, 90)),
)


def vehicle_of(settings: Settings) -> Vehicle:
    if settings["max_bank_deg"]:
        return Vehicle.from_bank(settings["speed"], math.radians(settings["max_bank_deg"]), settings["altitude"])
    return Vehicle(settings["speed"], settings["turn_radius"], settings["altitude"])


def gives_whole_aircraft(names: set[str]) -> bool:
    return {"speed", "altitude"} <= names and not names.isdisjoint({"turn_radius", "max_bank_deg"})


def camera_of(settings: Settings) -> Camera | None:
    return _read_camera(settings["camera"])


def terrain_of(settings: Settings) -> list[Terrain]:
    if settings["terrain_file"] in ("", FLAT):
        return []
    numbers = {name: settings[name] for name in ("min_height", "climb_rate", "sink_rate")}
    max_height = [settings["max_height"]] if settings["max_height"] else []
    return [Terrain(files=[settings["terrain_file"]], max_height=max_height, **numbers)]


def parameters_from(message: MissionSettings) -> list[Parameter]:
    """Return the parameters that make an empty request plan that mission."""
    wind = wind_from(message.wind)
    values = {
        **vehicle_fields(vehicle_from(message.vehicle)),
        **origin_settings(origin_from(message.origin[0]) if message.origin else None),
        "max_bank_deg": 0.0,
        "wind_speed": wind.speed,
        "wind_from_deg": wrapped_compass(wind.towards + math.pi, 9),
        "require_airspace": message.require_airspace,
        "tracking_margin": message.tracking_margin,
        "max_initial_time": min(message.max_initial_time[0], 1e7) if message.max_initial_time else -1.0,
    }
    return [Parameter(name, value=value) for name, value in values.items()]
