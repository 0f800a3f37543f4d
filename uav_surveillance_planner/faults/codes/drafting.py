"""The codes of drafting a mission, and of adding files and terrain to one."""

from .code import Code

CODES: dict[str, Code] = {
    "option_needs_another": Code("An option for a new mission was given without another that it needs."),
    "option_without_use": Code("An option for a new mission applies to nothing in its files."),
    "start_pin_unclear": Code("No pin, or more than one, has the name that was given for the start or the launch."),
    "pin_taken_as_start": Code("A pin's name made it the start or the launch, so it is no target."),
    "speed_assumed": Code("A map was drafted with a usual airspeed, as none was given."),
    "map_altitude_too_high": Code("A map's altitude is above its greatest height, or too high for its resolution."),
    "map_above_usual_ceiling": Code("A map's resolution is met from higher than most rules allow."),
    "map_of_bare_line": Code("A map has a line with no width, so only the line itself is imaged."),
    "level_without_elevation": Code("The ground is level, but the origin has no elevation, which PX4 needs."),
    "dropped_twice": Code("Two files that were added together have the same name."),
    "sidecar_alone": Code("A file such as a .dbf or a .prj was added without the file that it belongs to."),
    "adding_outdated": Code("The mission or its folder changed while files were being added to it."),
    "launch_needed_first": Code("A file cannot be placed until the mission has a sound launch, start or origin."),
    "launch_barred_by_file": Code("A file that is being added puts the launch in a zone, or outside the boundary."),
    "background_damaged": Code("A background map that is being added cannot be read to its end."),
    "terrain_does_not_cover": Code("An elevation file that is being added leaves some of the mission without ground."),
    "terrain_needs_place": Code("Terrain was asked for, but the mission has no place on Earth."),
    "terrain_units_differ": Code("New elevation files and the mission's own need different units of height."),
    "too_many_tiles": Code("A mission spans more tiles of terrain than one download takes."),
    "mirror_not_an_address": Code("The mirror for terrain is not an HTTP address."),
    "server_unreachable": Code("The server of terrain could not be reached."),
    "download_refused": Code("The server of terrain answered with an error."),
    "download_damaged": Code("A download was cut short, or is not the tile that was asked for."),
    "download_cancelled": Code("The user stopped a download."),
    "tile_missing": Code("The server has no tile for a square that is not known to be sea."),
    "tile_is_coarse": Code("A square's terrain has cells of 90 m, as the finer ones are not public."),
}
