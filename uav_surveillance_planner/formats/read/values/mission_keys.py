"""Every key of a mission file, with its meaning, its range and its label.

The reader, the JSON Schema and the editor's forms all come from here. A description names no unit, since a form's may
differ from the file's, and it names another key as `{key.name}`. Ranges and defaults are in the file's units.
"""

import math

from ....values import limits
from ....values.clock import MOST_TIME_MARGIN
from ....values.extent import MOST_OVERLAP, SIDES, USUAL_OVERLAP, WIDEST_CORRIDOR
from ....values.flight_parts import (
    MOST_LAPS,
    USUAL_GLIDE,
    USUAL_GLIDE_RATIO,
    USUAL_TIME_APART,
    USUAL_TURN_HEIGHT,
    USUAL_TURNAROUND,
)
from ....values.mission_parts import FLAT, NOT_INHERITED, SAME_VIEW_METRES, USUAL_CLIMB_RATE, USUAL_SINK_RATE, VIEWS
from .named_cameras import CAMERAS, GIMBALS
from .schema_types import (
    Keys,
    Schema,
    either,
    everyday,
    flag,
    folded,
    list_of,
    mapping,
    needing_one_of,
    number,
    published,
    text,
    whole,
    word,
)
from .units import (
    CENTIMETRES_A_PIXEL,
    DEGREES,
    DEGREES_A_SECOND,
    KILOMETRES,
    METRES,
    METRES_A_SECOND,
    MILLIMETRES,
    MINUTES,
    PERCENT,
    PIXELS,
    SECONDS,
)

# Where a key applies.
_POINT = ("point",)
_LINE_OR_AREA = ("line", "area")
_WHOLE_FLIGHT = ("whole flight",)

# ---- Places

PLACE_PAIRS = (("x", "y"), ("lat", "lon"), ("easting", "northing"))
_FARTHEST = limits.COORDINATE_METRES


def _degrees(description: str) -> Schema:
    return either(description, number("Degrees"), {"type": "string"})


EARTH_KEYS: Keys = {
    "lat": folded("Latitude", _degrees("WGS 84 latitude, as a number or such as 47°23′N"), DEGREES),
    "lon": folded("Longitude", _degrees("WGS 84 longitude, as a number or such as 8°32′E"), DEGREES),
    "easting": folded("Easting", number("East in the mission's {key.crs}")),
    "northing": folded("Northing", number("North in the mission's {key.crs}")),
}
PLACE_KEYS: Keys = {
    "x": folded("X", number("How far east of the origin it is", -_FARTHEST, _FARTHEST), METRES),
    "y": folded("Y", number("How far north of the origin it is", -_FARTHEST, _FARTHEST), METRES),
    **EARTH_KEYS,
}
_NAME = everyday("Name", text("A name that no other in its list has"))
_ELEVATION = number("The ground's height above sea level", limits.LOWEST_GROUND, limits.HIGHEST_GROUND)
ORIGIN_KEYS: Keys = {**EARTH_KEYS, "elevation": everyday("Ground elevation", _ELEVATION, METRES, otherwise="unknown")}


def _placed(description: str, keys: Keys, *required: str) -> Schema:
    return needing_one_of(mapping(description, keys, required), *PLACE_PAIRS)


# ---- Aircraft

BASE_KEYS: Keys = {
    **PLACE_KEYS,
    "heading_deg": everyday(
        "Heading",
        number("The direction of the ground track, clockwise from north", -360, 360),
        DEGREES,
        otherwise="any",
    ),
}
START_KEYS: Keys = {
    **BASE_KEYS,
    "z": everyday(
        "Height above sea level",
        number("Its height above sea level; only over terrain", -1e3, 1e6),
        METRES,
        otherwise="any",
        only_for=("terrain",),
    ),
}
_CAMERA_NAME = word("A bundled camera or gimbal, which the other keys amend", [*CAMERAS, *GIMBALS])
_ACROSS_AND_UP = ("across", "up")
CAMERA_KEYS: Keys = {
    "name": everyday(
        "Camera model",
        _CAMERA_NAME,
        otherwise="any other",
        titles={name: name for name in CAMERAS},
        replaces=("sensor_mm", "pixels", "focal_mm", "min_interval"),
    ),
    "gimbal": everyday(
        "Gimbal",
        word("A bundled gimbal", GIMBALS),
        otherwise="any other",
        only_for=("gimbal",),
        replaces=("pan_deg", "tilt_deg", "slew_rate_deg", "fixed"),
    ),
    "sensor_mm": folded(
        "Sensor size",
        list_of("The sensor's size across the picture and up it", number("Millimetres", 0.1, 1e3), 2, 2),
        MILLIMETRES,
        ends=_ACROSS_AND_UP,
        is_needed=True,
    ),
    "pixels": folded(
        "Picture size",
        list_of("The picture's size across and up", whole("Pixels", 1, 10**6), 2, 2),
        PIXELS,
        ends=_ACROSS_AND_UP,
        is_needed=True,
    ),
    "focal_mm": everyday("Focal length", number("The lens's true focal length", 0.1, 1e4), MILLIMETRES, is_needed=True),
    "min_interval": folded(
        "Time between pictures", number("The least time between two pictures", 0, 600), SECONDS, default=0
    ),
    "pan_deg": folded(
        "Pan range",
        list_of("The limits to the right of the nose", number("Degrees", -360, 360), 2, 2),
        DEGREES,
        default=[-180, 180],
    ),
    "tilt_deg": folded(
        "Tilt range",
        list_of("The limits below the plane of the wings", number("Degrees", -90, 90), 2, 2),
        DEGREES,
        default=[-90, 90],
    ),
    "slew_rate_deg": folded(
        "Slew rate",
        number("How fast the gimbal turns", 0.1, 1000),
        DEGREES_A_SECOND,
        otherwise="instant",
        only_for=("gimbal",),
    ),
    "fixed": everyday(
        "Fixed, with no gimbal",
        flag("There is no gimbal, and the limits say what the frame holds"),
        default=False,
        replaces=("gimbal",),
    ),
}
HOVER_KEYS: Keys = {
    "rate": everyday("Hover climb rate", number("How fast it rises and sinks on rotors", 0.1, 100), METRES_A_SECOND),
    "cost": everyday("Hover drain", number("The seconds of endurance that a second of hover uses", 1, 100)),
}
_NONE = word("For a fleet's member that is not to inherit it", [NOT_INHERITED])
VEHICLE_KEYS: Keys = {
    "speed": everyday("Airspeed", number("True airspeed", 0.01, 1e4), METRES_A_SECOND, is_needed=True),
    "turn_radius": folded(
        "Turn radius",
        number("The smallest radius of a turn in still air", 0.5, 1e5),
        METRES,
        replaces=("max_bank_deg",),
        is_needed=True,
    ),
    "max_bank_deg": everyday(
        "Steepest bank",
        number("The steepest bank, in place of {key.turn_radius}", 0.1, 89),
        DEGREES,
        replaces=("turn_radius",),
        is_needed=True,
    ),
    "altitude": everyday(
        "Flying height",
        number("The height above flat ground; over terrain, the preferred height above it", 0.01, 1e6),
        METRES,
        is_needed=True,
    ),
    "climb_rate": folded(
        "Climb rate", number("The fastest sustained climb", 0.01, 1e3), METRES_A_SECOND, default=USUAL_CLIMB_RATE
    ),
    "sink_rate": folded(
        "Sink rate", number("The fastest sustained descent", 0.01, 1e3), METRES_A_SECOND, default=USUAL_SINK_RATE
    ),
    "camera": everyday(
        "Camera",
        either("The camera and its gimbal", _CAMERA_NAME, mapping("Its figures", CAMERA_KEYS), _NONE),
        short_for="name",
    ),
    "endurance": everyday(
        "Endurance",
        either("Level cruise in a full battery or tank", number("Seconds", 0.01, limits.SECONDS), _NONE),
        MINUTES,
        otherwise="unlimited",
        rounding=math.ceil,
    ),
    "glide_ratio": folded(
        "Glide ratio",
        number("A metre climbed uses this over the speed, in seconds of endurance", 0, 100),
        default=USUAL_GLIDE_RATIO,
    ),
    "hover": folded(
        "Vertical take-off",
        either("Only for a VTOL", mapping("Its vertical take-off and landing", HOVER_KEYS, HOVER_KEYS), _NONE),
        begins_as={"rate": 2, "cost": 4},
        is_optional=True,
    ),
}
_HEADING = number("Degrees clockwise from north", -360, 360)
AIRFIELD_KEYS: Keys = {
    **PLACE_KEYS,
    "heading_deg": everyday(
        "Runway headings",
        either(
            "The headings that may be used, such as 90, 270; by default any", _HEADING, list_of("Several", _HEADING)
        ),
        DEGREES,
        otherwise="any",
    ),
    "glide_deg": everyday(
        "Steepest approach",
        number("The steepest approach to a landing", 1, 45),
        DEGREES,
        default=round(math.degrees(USUAL_GLIDE), 6),
    ),
}
RADIO_KEYS: Keys = {
    **PLACE_KEYS,
    "height": everyday("Antenna height", number("The antenna's height above its ground", 0, 1e4), METRES, default=0),
    "range": everyday("Radio range", number("The longest slant range", 1, 1e7), KILOMETRES, otherwise="any"),
}
_AIRCRAFT_KEYS: Keys = {
    "vehicle": everyday("Aircraft", mapping("The aircraft's performance", VEHICLE_KEYS)),
    "start": folded(
        "Start",
        _placed("Where the aircraft is when the plan begins", START_KEYS, "heading_deg"),
        group="Stations",
        begins_as={"heading_deg": 0},
        replaces=("launch",),
        is_optional=True,
    ),
    "max_initial_time": folded(
        "Time to the first target",
        number("The longest time until the first target, or the base", 0),
        SECONDS,
        otherwise="any",
        group="Flights",
        rounding=math.ceil,
    ),
    "max_tour_time": folded(
        "Longest tour",
        number("The longest time that a tour, or a lap of a whole flight, may take", 0.01),
        MINUTES,
        otherwise="any",
        group="Flights",
        rounding=math.ceil,
    ),
    "launch": everyday(
        "Launch",
        _placed("Where each flight takes off, in place of a start and a base", AIRFIELD_KEYS),
        group="Stations",
        replaces=("start", "base"),
        is_optional=True,
    ),
    "recovery": everyday(
        "Recovery",
        _placed("Where each flight lands; by default the launch", AIRFIELD_KEYS),
        group="Stations",
        replaces=("base",),
        is_optional=True,
    ),
    "reserve": everyday(
        "Reserve",
        number("The endurance that is left at touchdown; by default a fifth of it", 0, limits.SECONDS),
        MINUTES,
        otherwise="a fifth",
        only_for=_WHOLE_FLIGHT,
        group="Flights",
        rounding=math.floor,
    ),
}
MEMBER_KEYS: Keys = {
    "name": _NAME,
    **_AIRCRAFT_KEYS,
    "system": folded("System id", whole("Its MAVLink system id", 1, 255), otherwise="any"),
}
SEPARATION_KEYS: Keys = {
    "horizontal": everyday("Horizontal separation", number("The distance over the ground", 0, 1e5), METRES),
    "vertical": everyday("Vertical separation", number("The difference in height", 0, 1e5), METRES),
    "time": folded(
        "Separation in time",
        number("The time between whole flights, besides 5% of their two times aloft", 0, 1e5),
        SECONDS,
        default=USUAL_TIME_APART,
        only_for=_WHOLE_FLIGHT,
    ),
}

# ---- Other files

_PATH = {"description": "A file's path, from the mission's folder", "type": "string"}
_READING_KEYS: Keys = {
    "crs": folded(
        "Coordinate system",
        text("The coordinate system of eastings and northings, such as EPSG:32632"),
        otherwise="the file's own",
        group="Files",
    ),
    "encoding": folded(
        "Text encoding", text("The encoding of text that is not UTF-8, such as cp1250"), default="UTF-8", group="Files"
    ),
}
_FILE_KEYS: Keys = {
    "file": everyday("File", _PATH),
    "layer": folded("Layer", text("The only layer to read"), otherwise="any"),
    "sheet": folded("Sheet", text("The only sheet to read"), otherwise="any"),
    "folder": folded("Folder", text("The only folder to read"), otherwise="any"),
    **_READING_KEYS,
}
_LEFT_OUT = text("A point's name")
TARGET_FILE_KEYS: Keys = {
    **_FILE_KEYS,
    "except": folded(
        "Features left out",
        either("Features of the file that are no targets", _LEFT_OUT, list_of("Their names", _LEFT_OUT)),
        otherwise="none",
    ),
    "join": folded(
        "Joining line",
        text("The name of one more target: a line through the file's points, in their order"),
        otherwise="none",
    ),
}
ZONE_FILE_KEYS: Keys = {
    **_FILE_KEYS,
    "radius": folded(
        "Radius", number("How far a zone reaches round each bare point or line", 0.01, 1e6), METRES, otherwise="none"
    ),
}
BOUNDARY_FILE_KEYS: Keys = {
    **ZONE_FILE_KEYS,
    "stay_in": folded(
        "Polygon to stay in", text("The name of the polygon to stay in, where the file has several"), otherwise="any"
    ),
}
_TARGET_FILES = (_PATH, mapping("A file of targets", TARGET_FILE_KEYS, ["file"]))
_ZONE_FILES = (_PATH, mapping("A file of zones", ZONE_FILE_KEYS, ["file"]))

# ---- Targets

REQUIREMENT_KEYS: Keys = {
    "view": everyday(
        "View",
        word("From any direction, from an angle within the {key.azimuth_deg}, or in a full orbit", (*VIEWS, 360)),
        default="any",
        only_for=_POINT,
        titles={"any": "from any side", "angle": "from some bearings", "full": "all round"},
    ),
    "loops": everyday(
        "Loops",
        whole("How many circles to dwell for; 0 flies over", 0, limits.LOOPS),
        default=0,
        only_for=_POINT,
        replaces=("dwell_time",),
    ),
    "dwell_time": folded(
        "Dwell time",
        number("How long to dwell for, in place of {key.loops}", 0, limits.SECONDS),
        SECONDS,
        default=0,
        only_for=_POINT,
        replaces=("loops",),
    ),
    "tilt_deg": everyday(
        "Camera tilt",
        list_of("The camera's least and greatest angle below the horizon", number("Degrees", 0, 90), 2, 2),
        DEGREES,
    ),
    "azimuth_deg": everyday(
        "Bearings",
        list_of(
            "The bearings from the target to the aircraft, clockwise from the first to the second",
            number("Degrees clockwise from north", -720, 720),
            2,
            2,
        ),
        DEGREES,
        default=[0, 360],
        only_for=_POINT,
    ),
    "height": folded(
        "Aiming height", number("The height above its ground at which the camera aims", -1e3, 1e5), METRES, default=0
    ),
    "max_range": folded(
        "Longest range", number("The longest slant range", 0.01, 1e12), METRES, otherwise="by the tilt"
    ),
    "resolution": everyday(
        "Resolution",
        number("The most that a pixel may span, across the line of sight", 1e-5, 1e3),
        CENTIMETRES_A_PIXEL,
        otherwise="any",
    ),
    "min_share": folded(
        "Share in view",
        number("The least share of each loop that is within the camera's limits", 0.01, 1),
        PERCENT,
        default=1,
        only_for=_POINT,
    ),
}
_OVERLAP = either(
    "A share, such as 0.75, or a percentage, such as 75 or 75%",
    number("A share or a percentage", 0, 100 * MOST_OVERLAP),
    {"type": "string", "pattern": "%$"},
)
SCAN_KEYS: Keys = {
    "overlap": everyday(
        "Overlap",
        list_of("How much of a picture the next repeats, along the track and across it", _OVERLAP, 2, 2),
        PERCENT,
        default=list(USUAL_OVERLAP),
        only_for=_LINE_OR_AREA,
        ends=("along", "across"),
    ),
    "nadir": folded(
        "Look straight down",
        flag("Look straight down; the default from a side overlap of 50%"),
        otherwise="by the overlap",
        only_for=_LINE_OR_AREA,
    ),
    "width": everyday(
        "Corridor width",
        number("The width of the corridor about a line that is imaged", 0.1, WIDEST_CORRIDOR),
        METRES,
        otherwise="only the line",
        only_for=("line", "edge"),
    ),
    "own_lanes": folded(
        "Keep its own lanes", flag("Share no lanes with the areas beside it"), default=False, only_for=("area",)
    ),
    "from_side": folded(
        "Side to fly on",
        word("The side of a line that the aircraft keeps to, looking along its corners' order", SIDES),
        otherwise="either",
        only_for=("line", "edge"),
    ),
    "allow_gaps": everyday(
        "Allow gaps", flag("Plan what can be imaged, and report the rest"), default=False, only_for=_LINE_OR_AREA
    ),
    "edge": folded(
        "Image only its edge", flag("Image only the edges of an area, as a line"), default=False, only_for=("area",)
    ),
}
# What a target says that is not to take the `window` of the defaults.
ANY_TIME = "any"
_SECONDS_FROM_ZERO = number("Seconds from time zero", -limits.SECONDS, limits.SECONDS)
_CLOCK_TIME = {"description": "A time such as 14:30, or a date and time", "type": "string"}
_WINDOW = list_of(
    "When it opens, and when it closes", either("A time", _SECONDS_FROM_ZERO, _CLOCK_TIME, {"type": "null"}), 2, 2
)
_WINDOW_TEXT = {"type": "string", "examples": ["14:30 to 15:00", ANY_TIME]}
_MEMBER_NAME = text("A fleet member's name")
DEFAULT_KEYS: Keys = {
    **REQUIREMENT_KEYS,
    **SCAN_KEYS,
    "priority": everyday(
        "Priority",
        either(
            "What imaging it is worth, which makes it optional",
            number("A worth", 0, 1e9),
            {"type": "string", "examples": ["low", "medium", "high", "critical", "required"]},
        ),
        default="required",
        titles={**{word: word for word in ("low", "medium", "high", "critical")}, "required": "must be imaged"},
    ),
    "aircraft": everyday(
        "Allowed aircraft",
        either("The only aircraft that may image it", _MEMBER_NAME, list_of("Their names", _MEMBER_NAME, 1)),
        otherwise="any",
        only_for=("fleet",),
        names_from="fleet",
    ),
    "window": everyday(
        "Time window",
        either(
            "When it may be imaged, from an opening to a closing; it may have several",
            _WINDOW,
            list_of("Several windows", either("A window", _WINDOW, _WINDOW_TEXT), 1, limits.WINDOWS),
            _WINDOW_TEXT,
        ),
        SECONDS,
        otherwise="any time",
        only_for=_WHOLE_FLIGHT,
        ends=("opens", "closes"),
    ),
}
CORNER = either("A corner", list_of("Its x and y", PLACE_KEYS["x"], 2, 2), _placed("Its place", PLACE_KEYS))
_LINE = list_of("Corners, in order along it", CORNER, 2, limits.TARGET_CORNERS)
_RING = list_of("Corners, in order round the edge", CORNER, 3, limits.TARGET_CORNERS)
PLOT_KEYS: Keys = {
    "name": _NAME,
    "area": folded("Area", _RING, is_needed=True),
    "holes": folded("Holes", list_of("Polygons inside it", _RING)),
}
EXTENT_KEYS: Keys = {
    "line": folded(
        "Line",
        either("A line to scan, in place of a point", _LINE, list_of("A network of lines", _LINE, 1)),
        only_for=("line",),
        is_needed=True,
    ),
    "area": folded(
        "Area",
        _RING | {"description": "The corners of an area to scan, in place of a point"},
        only_for=("area",),
        is_needed=True,
    ),
    "holes": folded("Holes", list_of("Polygons inside the area that need not be imaged", _RING), only_for=("area",)),
    "only_within": folded(
        "Parts to image", list_of("Polygons outside which nothing need be imaged", _RING), only_for=_LINE_OR_AREA
    ),
    "plots": folded(
        "Plots",
        list_of("The areas that were joined into this one", mapping("An area", PLOT_KEYS, ["name", "area"])),
        only_for=("joined",),
        entry="Plot",
    ),
}
_WIDEST = limits.EXTENT_METRES
VIEWPOINT_KEYS: Keys = {
    "east": everyday(
        "Offset to the east",
        number("How far east of the target the fly-over or the circle's centre is", -_WIDEST, _WIDEST),
        METRES,
    ),
    "north": everyday("Offset to the north", number("How far north of the target it is", -_WIDEST, _WIDEST), METRES),
    "radius": everyday("Circle's radius", number("The radius of a dwell's circle", 0, _WIDEST), METRES, default=0),
    "height": everyday(
        "Viewing height",
        number("The height above the target's ground; by default any", -1e3, 1e6),
        METRES,
        otherwise="any",
    ),
    "tolerance": everyday(
        "Tolerance",
        number("The most by which a plan may be off it", 0.1, _FARTHEST),
        METRES,
        default=SAME_VIEW_METRES,
        rounding=math.ceil,
    ),
}
TARGET_KEYS: Keys = {
    "name": _NAME,
    **PLACE_KEYS,
    **EXTENT_KEYS,
    "elevation": folded("Ground elevation", _ELEVATION, METRES, otherwise="unknown"),
    "viewpoint": folded(
        "Viewpoint",
        mapping("Where a point is to be imaged from", VIEWPOINT_KEYS, ["east", "north"]),
        only_for=_POINT,
        begins_as={"east": 0, "north": 0},
        is_optional=True,
    ),
    **DEFAULT_KEYS,
}
_TYPED_TARGET = needing_one_of(mapping("A target", TARGET_KEYS, ["name"]), *PLACE_PAIRS, ["line"], ["area"])
_TARGET = either("A target, or a file of them", _TYPED_TARGET, *_TARGET_FILES)

# ---- Airspace and ground

_POLYGON = list_of("Corners, in order round the edge", CORNER, 3, limits.ZONE_CORNERS)
_CIRCLE = ("circle",)
ZONE_KEYS: Keys = {
    "name": _NAME,
    **PLACE_KEYS,
    "radius": everyday(
        "Radius", number("The circle's radius", 0.01, limits.EXTENT_METRES), METRES, is_needed=True, only_for=_CIRCLE
    ),
    "polygon": folded("Polygon", _POLYGON, only_for=("polygon",), is_needed=True),
}
HEIGHT_LIMIT_KEYS: Keys = {
    **ZONE_KEYS,
    "floor": everyday(
        "Floor",
        number("The height above the {key.datum} at which the zone begins", -1e4, 1e6),
        METRES,
        replaces=("ceiling",),
        is_needed=True,
    ),
    "ceiling": everyday(
        "Ceiling",
        number("The height above the {key.datum} at which the zone ends", -1e4, 1e6),
        METRES,
        replaces=("floor",),
        is_needed=True,
    ),
    "datum": everyday("Datum", word("What that height is measured from", ("ground", "sea"))),
}
ROUND_BOUNDARY_KEYS: Keys = {
    **PLACE_KEYS,
    "radius": everyday("Radius", number("The circle's radius", 1, limits.EXTENT_METRES), METRES),
}
_SHAPES = (("polygon",), *((*pair, "radius") for pair in PLACE_PAIRS))
_ZONE = needing_one_of(mapping("A circle or a polygon", ZONE_KEYS, ["name"]), *_SHAPES)
_HEIGHT_LIMIT = needing_one_of(
    mapping("A zone with a floor or a ceiling", HEIGHT_LIMIT_KEYS, ["name", "datum"]), *_SHAPES
)
WIND_KEYS: Keys = {
    "speed": everyday("Wind speed", number("How fast it blows", 0), METRES_A_SECOND, default=0),
    "from_deg": everyday(
        "Wind direction", number("Where it blows from, clockwise from north", -360, 360), DEGREES, default=0
    ),
}
TERRAIN_KEYS: Keys = {
    "file": everyday(
        "Elevation files", either("Elevation files, or folders of them", _PATH, list_of("Their paths", _PATH, 1))
    ),
    "min_height": everyday(
        "Least height", number("The least height above the ground", 0, 1e5), METRES, only_for=("terrain",)
    ),
    "max_height": everyday(
        "Greatest height",
        number("The greatest height above the ground", 0, 1e6),
        METRES,
        otherwise="any",
        only_for=("terrain",),
    ),
    "unit": folded(
        "Unit of the heights",
        word("The unit of the files' heights, if they do not state it", ("m", "ft")),
        otherwise="the files' own",
        only_for=("terrain",),
    ),
}


def _margin(label: str, description: str) -> Schema:
    metres_or_auto = either(description, number("Metres", 0, 1e5), word("What the aircraft needs", ["auto"]))
    return everyday(label, metres_or_auto, METRES, default=0, group="Margins")


MISSION_KEYS: Keys = {
    **_AIRCRAFT_KEYS,
    "targets": everyday(
        "Targets",
        either("What to image", list_of("Targets, or files of them", _TARGET, 1, limits.TARGETS), *_TARGET_FILES),
        group="Files",
        entry="Target",
        short_for="file",
    ),
    "target_defaults": everyday(
        "Defaults for targets", mapping("What a target takes for the keys that it lacks", DEFAULT_KEYS)
    ),
    "tracking_margin": _margin("Tracking margin", "How far inside every visibility region the track keeps"),
    "lead_in": _margin(
        "Lead-in",
        "How far a fixed camera or a map is flown straight before a scan; auto if the {key.tracking_margin} is",
    ),
    "wind": everyday("Wind", mapping("A steady wind", WIND_KEYS, WIND_KEYS), begins_as={"speed": 0, "from_deg": 0}),
    "keep_out": everyday(
        "Keep-out zones",
        either(
            "Zones to stay out of",
            list_of(
                "Zones, or files of them", either("A zone, or a file of them", _ZONE, *_ZONE_FILES), 0, limits.ZONES
            ),
            *_ZONE_FILES,
        ),
        group="Files",
        entry="Zone",
        short_for="file",
    ),
    "boundary": everyday(
        "Boundary",
        either(
            "The area to stay in",
            _POLYGON,
            _placed("A circle", ROUND_BOUNDARY_KEYS, "radius"),
            _PATH,
            mapping("A file with the boundary", BOUNDARY_FILE_KEYS, ["file"]),
        ),
        group="Airspace",
        begins_as={"radius": 2000},
        is_optional=True,
        short_for="file",
    ),
    "clearance": _margin("Clearance", "How far from every zone and the boundary the track keeps"),
    "terrain": everyday(
        "Terrain",
        either(
            "The ground",
            mapping("Elevation files, and the band of heights", TERRAIN_KEYS, ["file", "min_height"]),
            word("States that the ground is level", [FLAT]),
        ),
        group="Ground",
        titles={FLAT: "The ground is level"},
        begins_as={"min_height": 50},
    ),
    "origin": everyday(
        "Origin",
        needing_one_of(mapping("The place on Earth of x = y = 0", ORIGIN_KEYS), *PLACE_PAIRS[1:]),
        group="Ground",
    ),
    "base": folded(
        "Base",
        _placed("The place that every tour begins by passing over", BASE_KEYS),
        group="Stations",
        only_for=("tour",),
        is_optional=True,
    ),
    "max_sorties": everyday(
        "Number of sorties",
        whole("The most tours or flights that each aircraft may fly in turn", 1, limits.ROUTES),
        default=1,
        group="Flights",
    ),
    "fleet": everyday(
        "Fleet",
        list_of("The aircraft", mapping("One aircraft", MEMBER_KEYS, ["name"]), 1, limits.ROUTES),
        group="Fleet",
        entry="Aircraft",
        is_optional=True,
    ),
    "separation": everyday(
        "Separation",
        mapping("Any two aircraft's tracks are one of these apart", SEPARATION_KEYS, ["horizontal", "vertical"]),
        only_for=("fleet",),
        group="Fleet",
        begins_as={"horizontal": 150, "vertical": 20},
    ),
    "turn_height": folded(
        "Turn height",
        number("Over flat ground, the height at which a take-off ends and a landing begins", 1, 1e5),
        METRES,
        default=USUAL_TURN_HEIGHT,
        only_for=_WHOLE_FLIGHT,
        group="Flights",
    ),
    "laps": everyday(
        "Laps",
        either(
            "How many passes a whole flight makes over its targets",
            whole("A number", 1, limits.LAPS),
            word("As many as the endurance allows", [MOST_LAPS]),
        ),
        default=1,
        only_for=_WHOLE_FLIGHT,
        group="Flights",
    ),
    "turnaround": folded(
        "Turnaround",
        number("The time on the ground between one aircraft's flights", 0, limits.SECONDS),
        MINUTES,
        default=USUAL_TURNAROUND,
        only_for=_WHOLE_FLIGHT,
        group="Flights",
    ),
    "start_time": everyday(
        "Start time",
        {
            "description": "The date and time of time zero, with its zone, such as 2027-06-01 13:00+02:00",
            "type": "string",
        },
        otherwise="none",
        only_for=_WHOLE_FLIGHT,
        group="Flights",
    ),
    "land_by": everyday(
        "Latest touchdown",
        either("The time by which every flight has landed", _SECONDS_FROM_ZERO, _CLOCK_TIME),
        SECONDS,
        otherwise="any",
        only_for=_WHOLE_FLIGHT,
        group="Flights",
        rounding=math.ceil,
    ),
    "time_margin": folded(
        "Time margin",
        either(
            "The share of its time aloft by which an aircraft may be early or late, and still be in time",
            number("A share", 0, MOST_TIME_MARGIN),
            word("What a real aircraft needs", ["auto"]),
            {"type": "string", "pattern": "%$"},
        ),
        PERCENT,
        default=0,
        only_for=_WHOLE_FLIGHT,
        group="Margins",
        rounding=math.floor,
    ),
    "elapsed": folded(
        "Time zero moved by",
        number("How far replans have moved time zero on from that of the first plan", -limits.SECONDS, limits.SECONDS),
        SECONDS,
        default=0,
        only_for=_WHOLE_FLIGHT,
        group="Flights",
    ),
    "radio": everyday(
        "Radio",
        _placed("The antenna that the aircraft stays in range and in sight of", RADIO_KEYS),
        group="Stations",
        begins_as={"height": 2},
        is_optional=True,
    ),
    "other_zones": folded(
        "Distant zones",
        list_of("Zones that are not expected to be in the way", _ZONE),
        group="Airspace",
        entry="Distant zone",
        begins_as={"radius": 100},
        is_optional=True,
    ),
    "height_limits": everyday(
        "Height limits",
        list_of("Zones that a flight over terrain passes under or over", _HEIGHT_LIMIT),
        only_for=("terrain",),
        group="Airspace",
        entry="Height limit",
        begins_as={"radius": 100, "floor": 120, "datum": "ground"},
        is_optional=True,
    ),
    **_READING_KEYS,
    "$schema": folded(
        "Schema", {"description": "Where a text editor finds this schema", "type": "string"}, group="Files"
    ),
}


def mission_schema() -> Schema:
    """Return the JSON Schema of a mission file."""
    mission = mapping("A mission for uav-tour. Metres, seconds and m/s", MISSION_KEYS, ["targets"])
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "uav-tour mission",
        **published(needing_one_of(mission, ["vehicle", "start"], ["vehicle", "launch"], ["fleet", "separation"])),
    }
