"""The editor's own wordings, for those of the library's that speak in the terms of a mission's file.

As in a translation's catalogue, each is listed under the library's wording, and may use any of its fault's figures.
A key with the layout `a`, as in `{name:a}`, gets its indefinite article.
"""

_SETTINGS = {
    "{name}: {number:.10g}": "{name:a} of {number:.10g}",
    "{name}: [{ends:.4g}]": "{name:a} of {ends:.4g}",
    "{name}: {word}": "{name} set to {word}",
    " with {key.tracking_margin} {margin}": " with a {key.tracking_margin} of {margin}",
    "a higher altitude": "a greater flying height",
    "a resolution of {resolution} from an altitude of {altitude}": (
        "a resolution of {resolution} from a {key.altitude} of {altitude}"
    ),
    "a speed of at most {speed}, if the aircraft is safe at that": (
        "an airspeed of at most {speed}, if the aircraft is safe at that"
    ),
    "an azimuth range {width} wide": "bearings that span {width}",
    "less overlap along the track or a lower speed": "less overlap along the track or a lower airspeed",
    "these altitudes would do: {fixes}": "these flying heights would do: {fixes}",
}

_VALUES = {
    "unknown key {given}; {hint}": "the key {given} is not known",
    "must go from low to high, above 0 and up to 90, not [{first}, {second}]": (
        "must go from low to high, above 0° and up to 90°, not from {first} to {second}"
    ),
    "{key.tilt_deg} is missing; give it, or a {key.resolution}, here or in {key.target_defaults}": (
        "it needs a {key.tilt_deg} or a {key.resolution}, of its own or in the {key.target_defaults}"
    ),
    "{key.azimuth_deg} is missing, and {key.view} 'angle' needs it": "give the {key.azimuth_deg} to view it from",
    "the azimuth range is empty; for all round use {key.view} 'any'": (
        "its two bearings are the same; clear them to view it from any side"
    ),
    "target '{name}' has view 'full' and no loops: one pass gives no 360° view": (
        "target '{name}' is to be viewed all round, which one pass cannot do; give it a loop"
    ),
    "a speed of {speed} is unusual for a fixed-wing aircraft": (
        "an airspeed of {speed} is unusual for a fixed-wing aircraft"
    ),
    "an altitude of {altitude} is unusual": "a {key.altitude} of {altitude} is unusual",
    "wind speed {wind} must be below the airspeed, {airspeed}": (
        "the wind speed of {wind} must be below the airspeed of {airspeed}"
    ),
    "terrain needs its {key.climb_rate} and {key.sink_rate}": (
        "its {key.climb_rate} and {key.sink_rate} are needed over terrain"
    ),
    "{key.laps}: {most} needs the {key.vehicle}'s {key.endurance}": (
        "to fly as many laps as fit, the aircraft needs an {key.endurance}"
    ),
    "{key.sensor_mm} [{sensor:g}] and {key.pixels} [{pixels}] have different shapes": (
        "the {key.sensor_mm} ({sensor:g}) and the {key.pixels} ({pixels}) have different shapes"
    ),
    "terrain has no {key.max_height}, and the track rises to {highest:.0f} above the ground; "
    "set it to what the law allows": (
        "the track rises to {highest:.0f} above the ground; set the {key.max_height} to what the law allows"
    ),
}

_LIMITS = {
    "no way was found to fit the required targets in {key.max_tour_time} = {given}{with_sorties}; "
    "the least {key.max_tour_time} found is {needed:.0f}{for_whom}{grounded}{other_way}. "
    "A target with a {key.priority} may be left out": (
        "no way was found to fit the required targets in the {key.max_tour_time} of {given}{with_sorties}; "
        "they need {needed:.0f}{for_whom}{grounded}{other_way}. A target with a {key.priority} may be left out"
    ),
    "no way was found to fit a lap in {key.max_tour_time}; the least {key.max_tour_time} found is {needed:.0f}": (
        "no way was found to fit a lap in the {key.max_tour_time}; it needs {needed:.0f}"
    ),
    "no target fits in {key.max_tour_time}; the least that was found to hold one is {needed:.0f}": (
        "no target fits in the {key.max_tour_time}; one needs {needed:.0f}"
    ),
    "{what} be reached within {key.max_initial_time} = {given}; "
    "the smallest initial time that can be met is {needed:.2f}{place}": (
        "{what} be reached within {given}; the soonest is after {needed:.1f}{place}"
    ),
    "no target was reached within {key.max_initial_time}, which counts from lift-off; "
    "the smallest initial time that was found is {needed:.0f}": (
        "the {key.max_initial_time} is too short; the soonest that was found is {needed:.0f} after lift-off"
    ),
    "move it to more open ground, or give the vehicle a hover if it is a VTOL": (
        "move it to more open ground, or add a vertical take-off if the aircraft has one"
    ),
    "the {key.vehicle}'s endurance and hover count only in a whole flight; give the mission a launch": (
        "an endurance and a vertical take-off count only in a whole flight; give the mission a launch"
    ),
    "and {count} more targets": "the same goes for {count} more",
    "aircraft '{name}' has no route: {reason}": "aircraft '{name}' does not fly: {reason}",
    "aircraft '{name}' has no route": "aircraft '{name}' does not fly: the best plan that was found gives it no target",
    "no way was found to keep the aircraft in the air apart, even by waiting on circles; "
    "give them other altitudes or other recoveries, or a shorter separation time": (
        "no way was found to keep the aircraft in the air apart, even by waiting on circles; "
        "give them other flying heights or other recoveries, or a shorter {key.separation.time}"
    ),
}

_VIEWS = {
    "target '{name}' has its {key.resolution} of {resolution} only within {reach:.0f}, "
    "and it cannot be {served} from under {needed:.0f}": (
        "target '{name}' needs the camera within {reach:.0f} for its {key.resolution} of {resolution}, "
        "but it cannot be {served} from nearer than {needed:.0f}"
    ),
    "target '{name}' cannot be served within its {key.max_range}": (
        "target '{name}' cannot be imaged from within its {key.max_range}"
    ),
    "target '{name}' is aimed at {height}, no lower than the aircraft": (
        "target '{name}' has an {key.targets.height} of {height}, which must be under the {key.altitude}"
    ),
    "has no visibility region left": "cannot be seen from anywhere",
    "cannot hold a loop of {radius:.1f} radius in its visibility region": (
        "does not stay in view round a loop of {radius:.0f} radius"
    ),
    "its whole visibility region is barred": "every place that sees it is barred",
    "no pose was found that has target '{name}' within the camera's {limits}": (
        "no place was found from which target '{name}' can be seen by a camera with {limits}"
    ),
    "no loop was found that keeps target '{name}' within the camera's {limits} for {share:.0f} of its time{wind}": (
        "no loop was found on which a camera with {limits} sees target '{name}' for {share:.0f} of the time{wind}"
    ),
    "{key.pan_deg} and {key.camera.tilt_deg} together": "this {key.pan_deg} and {key.camera.tilt_deg}",
    "no pose was found for target '{name}', though one may exist: {demand}": (
        "no place was found from which to image target '{name}', though one may exist: {demand}"
    ),
    "it must be imaged from within {reach:.0f}, and the aircraft is {drop:.0f} above it": (
        "its {key.resolution} or {key.max_range} needs the camera within {reach:.0f}, "
        "and the aircraft is {drop:.0f} above it"
    ),
    "its pictures would be needed sooner than the camera's {key.min_interval} of {interval}": (
        "the camera needs {interval} between pictures, which is too slow for its overlap"
    ),
}

_TERRAIN = {
    "the start's {key.start.z} of {z} is {height:.0f} above the ground, outside the band; "
    "{key.start.z} is above sea level": (
        "at {z} above sea level the start is {height:.0f} above the ground, outside the allowed heights"
    ),
    "no height in the band is within its tilt and range": "no allowed height is within its tilt and range",
    "widen the band or its tilt, or raise its {key.max_range}": (
        "widen the allowed heights or its tilt, or raise its {key.max_range}"
    ),
    "widen its azimuth or tilt, or raise its height or {key.max_height}": (
        "widen its bearings or tilt, or raise its {key.targets.height} or the {key.max_height}"
    ),
    "widen the band or its tilt, raise its {key.max_range}, or ask for no loops": (
        "widen the allowed heights or its tilt, raise its {key.max_range}, or ask for no loops"
    ),
    "no level loop of {radius:.0f} radius or more fits the band in view": (
        "no level loop of {radius:.0f} radius or more keeps it in view from the allowed heights"
    ),
    "widen its tilt or azimuth, or the band": "widen its tilt or bearings, or the allowed heights",
    "no route exists to target '{name}': at {key.min_height} the aircraft is never within its range of "
    "{range:.0f}{resolution}": (
        "no route exists to target '{name}': even at the {key.min_height} the aircraft is never within its range of "
        "{range:.0f}{resolution}"
    ),
    "take a longer lens or a coarser resolution, or lower {key.min_height}": (
        "take a longer lens or a coarser resolution, or lower the {key.min_height}"
    ),
    "raise its {key.max_range} or the {key.altitude}, or lower {key.min_height}": (
        "raise its {key.max_range} or the {key.altitude}, or lower the {key.min_height}"
    ),
    "is within {key.tracking_margin} of unknown ground; move it": (
        "is within the {key.tracking_margin} of unknown ground; move it"
    ),
}

CATALOGUE = _SETTINGS | _VALUES | _LIMITS | _VIEWS | _TERRAIN


def own_wording(wording: str) -> str:
    """Return the editor's wording for one of the library's. Any advice that was put after that stays."""
    known = max((each for each in CATALOGUE if wording.startswith(each)), key=len, default="")
    return CATALOGUE.get(known, "") + wording.removeprefix(known)
