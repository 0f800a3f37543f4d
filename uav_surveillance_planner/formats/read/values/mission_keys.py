"""Every key of a mission file, with its meaning and its range. The reader and the JSON Schema both come from here."""

from .... import limits
from ....extent import MOST_OVERLAP, SIDES, WIDEST_CORRIDOR
from ....flight_parts import MOST_LAPS
from ....mission_parts import FLAT, NOT_INHERITED, VIEWS
from .named_cameras import CAMERAS, GIMBALS
from .schema_types import Keys, Schema, either, list_of, mapping, needing_one_of, number, text, whole, word

# ---- Places

PLACE_PAIRS = (("x", "y"), ("lat", "lon"), ("easting", "northing"))
_FARTHEST = limits.COORDINATE_METRES
_DEGREES_AS_TEXT = {"type": "string"}
EARTH_KEYS: Keys = {
    "lat": either("WGS 84 latitude, in degrees or as text such as 47°23′N", number("Degrees"), _DEGREES_AS_TEXT),
    "lon": either("WGS 84 longitude, in degrees or as text such as 8°32′E", number("Degrees"), _DEGREES_AS_TEXT),
    "easting": number("East in the mission's crs"),
    "northing": number("North in the mission's crs"),
}
PLACE_KEYS: Keys = {
    "x": number("Metres east of the origin", -_FARTHEST, _FARTHEST),
    "y": number("Metres north of the origin", -_FARTHEST, _FARTHEST),
    **EARTH_KEYS,
}
_NAME = text("A name that no other in its list has")
_ELEVATION = number("The ground's height, in metres above sea level", limits.LOWEST_GROUND, limits.HIGHEST_GROUND)
ORIGIN_KEYS: Keys = {**EARTH_KEYS, "elevation": _ELEVATION}


def _placed(description: str, keys: Keys, *required: str) -> Schema:
    return needing_one_of(mapping(description, keys, required), *PLACE_PAIRS)


# ---- Aircraft

BASE_KEYS: Keys = {
    **PLACE_KEYS,
    "heading_deg": number("The direction of the ground track, in degrees clockwise from north", -360, 360),
}
START_KEYS: Keys = {**BASE_KEYS, "z": number("Metres above sea level; only over terrain", -1e3, 1e6)}
_CAMERA_NAME = word("A bundled camera or gimbal, which the other keys amend", [*CAMERAS, *GIMBALS])
CAMERA_KEYS: Keys = {
    "name": _CAMERA_NAME,
    "gimbal": word("A bundled gimbal", GIMBALS),
    "sensor_mm": list_of("The sensor's size across the picture and up it", number("Millimetres", 0.1, 1e3), 2, 2),
    "pixels": list_of("The picture's size across and up", whole("Pixels", 1, 10**6), 2, 2),
    "focal_mm": number("The lens's true focal length, in millimetres", 0.1, 1e4),
    "min_interval": number("The least seconds between two pictures", 0, 600),
    "pan_deg": list_of("The limits to the right of the nose", number("Degrees", -360, 360), 2, 2),
    "tilt_deg": list_of("The limits below the plane of the wings", number("Degrees", -90, 90), 2, 2),
    "slew_rate_deg": number("How fast the gimbal turns, in degrees a second", 0.1, 1000),
    "fixed": {"description": "There is no gimbal, and the limits say what the frame holds", "type": "boolean"},
}
HOVER_KEYS: Keys = {
    "rate": number("In m/s, both up and down", 0.1, 100),
    "cost": number("The seconds of endurance that a second of it uses", 1, 100),
}
_NONE = word("For a fleet's member that is not to inherit it", [NOT_INHERITED])
VEHICLE_KEYS: Keys = {
    "speed": number("True airspeed, in m/s", 0.01, 1e4),
    "turn_radius": number("The smallest radius of a turn in still air, in metres", 0.5, 1e5),
    "max_bank_deg": number("The steepest bank in degrees, in place of turn_radius", 0.1, 89),
    "altitude": number("Metres above flat ground; over terrain, the preferred height above it", 0.01, 1e6),
    "climb_rate": number("The fastest sustained climb, in m/s", 0.01, 1e3),
    "sink_rate": number("The fastest sustained descent, in m/s", 0.01, 1e3),
    "camera": either("The camera and its gimbal", _CAMERA_NAME, mapping("Its figures", CAMERA_KEYS), _NONE),
    "endurance": either("Level cruise in a full battery or tank", number("Seconds", 0.01, limits.SECONDS), _NONE),
    "glide_ratio": number("A metre climbed uses this over the speed, in seconds of endurance", 0, 100),
    "hover": either("Only for a VTOL", mapping("Its vertical take-off and landing", HOVER_KEYS, HOVER_KEYS), _NONE),
}
_HEADING = number("Degrees clockwise from north", -360, 360)
AIRFIELD_KEYS: Keys = {
    **PLACE_KEYS,
    "heading_deg": either("The headings that may be used; by default any", _HEADING, list_of("Several", _HEADING)),
    "glide_deg": number("The steepest approach to a landing, in degrees", 1, 45),
}
RADIO_KEYS: Keys = {
    **PLACE_KEYS,
    "height": number("The antenna's metres above its ground", 0, 1e4),
    "range": number("The longest slant range, in metres", 1, 1e7),
}
_AIRCRAFT_KEYS: Keys = {
    "vehicle": mapping("The aircraft's performance", VEHICLE_KEYS),
    "start": _placed("Where the aircraft is when the plan begins", START_KEYS, "heading_deg"),
    "max_initial_time": number("The most seconds until the first target, or the base", 0),
    "max_tour_time": number("The most seconds that a tour may take", 0.01),
    "launch": _placed("Where each flight takes off, in place of a start and a base", AIRFIELD_KEYS),
    "recovery": _placed("Where each flight lands; by default the launch", AIRFIELD_KEYS),
    "reserve": number("The seconds of endurance left at touchdown; by default a fifth of it", 0, limits.SECONDS),
}
MEMBER_KEYS: Keys = {"name": _NAME, **_AIRCRAFT_KEYS, "system": whole("Its MAVLink system id", 1, 255)}
SEPARATION_KEYS: Keys = {
    "horizontal": number("Metres over the ground", 0, 1e5),
    "vertical": number("Metres of height", 0, 1e5),
    "time": number("Between whole flights: seconds, besides 5% of their two times aloft", 0, 1e5),
}

# ---- Other files

_PATH = {"description": "A file's path, from the mission's folder", "type": "string"}
_READING_KEYS: Keys = {
    "crs": text("The coordinate system of eastings and northings, such as EPSG:32632"),
    "encoding": text("The encoding of text that is not UTF-8, such as cp1250"),
}
_FILE_KEYS: Keys = {
    "file": _PATH,
    "layer": text("The only layer to read"),
    "sheet": text("The only sheet to read"),
    "folder": text("The only folder to read"),
    **_READING_KEYS,
}
_LEFT_OUT = text("A point's name")
TARGET_FILE_KEYS: Keys = {
    **_FILE_KEYS,
    "except": either("Features of the file that are no targets", _LEFT_OUT, list_of("Their names", _LEFT_OUT)),
    "join": text("The name of one more target: a line through the file's points, in their order"),
}
ZONE_FILE_KEYS: Keys = {**_FILE_KEYS, "radius": number("Metres round each bare point or line", 0.01, 1e6)}
_TARGET_FILES = (_PATH, mapping("A file of targets", TARGET_FILE_KEYS, ["file"]))
_ZONE_FILES = (_PATH, mapping("A file of zones", ZONE_FILE_KEYS, ["file"]))

# ---- Targets

REQUIREMENT_KEYS: Keys = {
    "view": word("From any direction, from an angle within azimuth_deg, or in a full orbit", (*VIEWS, 360)),
    "loops": whole("How many circles to dwell for; 0 flies over", 0, limits.LOOPS),
    "dwell_time": number("Seconds to dwell for, in place of loops", 0, limits.SECONDS),
    "tilt_deg": list_of("The camera's least and greatest depression", number("Degrees", 0, 90), 2, 2),
    "azimuth_deg": list_of(
        "The bearings from the target to the aircraft, clockwise from the first to the second",
        number("Degrees clockwise from north", -720, 720),
        2,
        2,
    ),
    "height": number("Metres above its ground at which the camera aims", -1e3, 1e5),
    "max_range": number("The longest slant range, in metres", 0.01, 1e12),
    "resolution": number("The most metres that a pixel may span, across the line of sight", 1e-5, 1e3),
    "min_share": number("The least share of each loop that is within the camera's limits", 0.01, 1),
}
_OVERLAP = either(
    "A share, such as 0.75, or a percentage, such as 75 or 75%",
    number("A share or a percentage", 0, 100 * MOST_OVERLAP),
    {"type": "string", "pattern": "%$"},
)
SCAN_KEYS: Keys = {
    "overlap": list_of("How much of a picture the next repeats, along the track and across it", _OVERLAP, 2, 2),
    "nadir": {
        "description": "Look straight down; the default from a side overlap of 50%",
        "type": "boolean",
    },
    "width": number("Metres of the corridor about a line that is imaged", 0.1, WIDEST_CORRIDOR),
    "own_lanes": {"description": "Share no lanes with the areas beside it", "type": "boolean"},
    "from_side": word("The side of a line that the aircraft keeps to, looking along its corners' order", SIDES),
    "allow_gaps": {"description": "Plan what can be imaged, and report the rest", "type": "boolean"},
    "edge": {"description": "Image only the edges of an area, as a line", "type": "boolean"},
}
_MEMBER_NAME = text("A fleet member's name")
DEFAULT_KEYS: Keys = {
    **REQUIREMENT_KEYS,
    **SCAN_KEYS,
    "priority": either(
        "What imaging it is worth, which makes it optional",
        number("A worth", 0, 1e9),
        {"type": "string", "examples": ["low", "medium", "high", "critical", "required"]},
    ),
    "aircraft": either("The only aircraft that may image it", _MEMBER_NAME, list_of("Their names", _MEMBER_NAME, 1)),
}
_CORNER = either("A corner", list_of("Its x and y", PLACE_KEYS["x"], 2, 2), _placed("Its place", PLACE_KEYS))
_LINE = list_of("Corners, in order along it", _CORNER, 2, limits.TARGET_CORNERS)
_RING = list_of("Corners, in order round the edge", _CORNER, 3, limits.TARGET_CORNERS)
PLOT_KEYS: Keys = {"name": _NAME, "area": _RING, "holes": list_of("Polygons inside it", _RING)}
EXTENT_KEYS: Keys = {
    "line": either("A line to scan, in place of a point", _LINE, list_of("A network of lines", _LINE, 1)),
    "area": _RING | {"description": "The corners of an area to scan, in place of a point"},
    "holes": list_of("Polygons inside the area that need not be imaged", _RING),
    "only_within": list_of("Polygons outside which nothing need be imaged", _RING),
    "plots": list_of("The areas that were joined into this one", mapping("An area", PLOT_KEYS, ["name", "area"])),
}
_WIDEST = limits.EXTENT_METRES
VIEWPOINT_KEYS: Keys = {
    "east": number("Metres east of the target, of the fly-over or of the circle's centre", -_WIDEST, _WIDEST),
    "north": number("Metres north of the target, likewise", -_WIDEST, _WIDEST),
    "radius": number("The radius of a dwell's circle, in metres", 0, _WIDEST),
    "height": number("Metres above the target's ground; by default any", -1e3, 1e6),
    "tolerance": number("The most metres by which a plan may be off it", 0.1, _FARTHEST),
}
TARGET_KEYS: Keys = {
    "name": _NAME,
    **PLACE_KEYS,
    **EXTENT_KEYS,
    "elevation": _ELEVATION,
    "viewpoint": mapping("Where a point is to be imaged from", VIEWPOINT_KEYS, ["east", "north"]),
    **DEFAULT_KEYS,
}
_TYPED_TARGET = needing_one_of(mapping("A target", TARGET_KEYS, ["name"]), *PLACE_PAIRS, ["line"], ["area"])
_TARGET = either("A target, or a file of them", _TYPED_TARGET, *_TARGET_FILES)

# ---- Airspace and ground

_POLYGON = list_of("Corners, in order round the edge", _CORNER, 3, limits.ZONE_CORNERS)
ZONE_KEYS: Keys = {
    "name": _NAME,
    **PLACE_KEYS,
    "radius": number("Metres", 0.01, limits.EXTENT_METRES),
    "polygon": _POLYGON,
}
HEIGHT_LIMIT_KEYS: Keys = {
    **ZONE_KEYS,
    "floor": number("Metres above the datum at which the zone begins", -1e4, 1e6),
    "ceiling": number("Metres above the datum at which the zone ends", -1e4, 1e6),
    "datum": word("What that height is measured from", ("ground", "sea")),
}
ROUND_BOUNDARY_KEYS: Keys = {**PLACE_KEYS, "radius": number("Metres", 1, limits.EXTENT_METRES)}
_SHAPES = (("polygon",), *((*pair, "radius") for pair in PLACE_PAIRS))
_ZONE = needing_one_of(mapping("A circle or a polygon", ZONE_KEYS, ["name"]), *_SHAPES)
_HEIGHT_LIMIT = needing_one_of(
    mapping("A zone with a floor or a ceiling", HEIGHT_LIMIT_KEYS, ["name", "datum"]), *_SHAPES
)
WIND_KEYS: Keys = {
    "speed": number("In m/s", 0),
    "from_deg": number("Where it blows from, in degrees clockwise from north", -360, 360),
}
TERRAIN_KEYS: Keys = {
    "file": either("Elevation files, or folders of them", _PATH, list_of("Their paths", _PATH, 1)),
    "min_height": number("The least height above the ground, in metres", 0, 1e5),
    "max_height": number("The greatest height above the ground, in metres", 0, 1e6),
    "unit": word("The unit of the files' heights, if they do not state it", ("m", "ft")),
}


def _margin(description: str) -> Schema:
    return either(description, number("Metres", 0, 1e5), word("What the aircraft needs", ["auto"]))


MISSION_KEYS: Keys = {
    **_AIRCRAFT_KEYS,
    "targets": either(
        "What to image", list_of("Targets, or files of them", _TARGET, 1, limits.TARGETS), *_TARGET_FILES
    ),
    "target_defaults": mapping("What a target takes for the keys that it lacks", DEFAULT_KEYS),
    "origin": needing_one_of(mapping("The place on Earth of x = y = 0", ORIGIN_KEYS), *PLACE_PAIRS[1:]),
    "tracking_margin": _margin("How far inside every visibility region the track keeps"),
    "lead_in": _margin(
        "How far a fixed camera or a map is flown straight before a scan; auto if the tracking_margin is"
    ),
    "wind": mapping("A steady wind", WIND_KEYS, WIND_KEYS),
    "keep_out": either(
        "Zones to stay out of",
        list_of("Zones, or files of them", either("A zone, or a file of them", _ZONE, *_ZONE_FILES), 0, limits.ZONES),
        *_ZONE_FILES,
    ),
    "boundary": either(
        "The area to stay in", _POLYGON, _placed("A circle", ROUND_BOUNDARY_KEYS, "radius"), *_ZONE_FILES
    ),
    "clearance": _margin("How far from every zone and the boundary the track keeps"),
    "terrain": either(
        "The ground",
        mapping("Elevation files, and the band of heights", TERRAIN_KEYS, ["file", "min_height"]),
        word("States that the ground is level", [FLAT]),
    ),
    "base": _placed("The place that every tour begins by passing over", BASE_KEYS),
    "max_sorties": whole("How many tours each aircraft may fly in turn", 1, limits.ROUTES),
    "fleet": list_of("The aircraft", mapping("One aircraft", MEMBER_KEYS, ["name"]), 1, limits.ROUTES),
    "separation": mapping(
        "Any two aircraft's tracks are one of these apart", SEPARATION_KEYS, ["horizontal", "vertical"]
    ),
    "turn_height": number("Over flat ground, the metres at which a take-off ends and a landing begins", 1, 1e5),
    "laps": either(
        "How many passes a whole flight makes over its targets",
        whole("A number", 1, limits.LAPS),
        word("As many as the endurance allows", [MOST_LAPS]),
    ),
    "turnaround": number("The seconds on the ground between one aircraft's flights", 0, limits.SECONDS),
    "radio": _placed("The antenna that the aircraft stays in range and in sight of", RADIO_KEYS),
    "other_zones": list_of("Zones that are not expected to be in the way", _ZONE),
    "height_limits": list_of("Zones that a flight over terrain passes under or over", _HEIGHT_LIMIT),
    **_READING_KEYS,
    "$schema": {"description": "Where an editor finds this schema", "type": "string"},
}


def mission_schema() -> Schema:
    """Return the JSON Schema of a mission file."""
    mission = mapping("A mission for uav-tour. Metres, seconds and m/s", MISSION_KEYS, ["targets"])
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "uav-tour mission",
        **needing_one_of(mission, ["vehicle", "start"], ["vehicle", "launch"], ["fleet", "separation"]),
    }
