"""The codes of the files that are read and written: targets, zones, elevation and plans."""

from .code import Code

CODES: dict[str, Code] = {
    "layer_needed": Code("A file has targets in several sheets or layers.", remedy="Choose one of them."),
    "layer_unknown": Code("A file lacks the sheet, layer or folder that is named.", remedy="Choose one that it has."),
    "radius_needed": Code(
        "A file of zones has a point or an open line with no radius.", remedy="Give the file a radius."
    ),
    "crs_needed": Code(
        "Coordinates are in a grid that is not named.",
        remedy="Name the UTM zone that puts a file's places near the mission, if one does.",
    ),
    "encoding_needed": Code("A file is not text in any encoding that was tried.", remedy="Name one that reads it."),
    "encoding_assumed": Code("A file is not UTF-8, so its encoding was guessed.", remedy="Name one that reads it."),
    "encoding_unknown": Code("The encoding that is named is not known."),
    "boundary_choice_needed": Code("A boundary's file has several polygons.", remedy="Choose the one to stay in."),
    "nothing_in_file": Code("A file is empty, or holds nothing of the kind that it is named for."),
    "link_not_followed": Code("A file links to another, which is not opened."),
    "bad_coordinates": Code("A place's coordinates are missing or cannot be read."),
    "flat_ground_assumed": Code("The mission is on Earth and has no terrain.", remedy="State that the ground is flat."),
    "ground_not_flat": Code("The targets' own elevations put a level flight into the ground."),
    "ground_unknown": Code("A place is off the elevation files, or over a void in them."),
    "elevation_damaged": Code("An elevation file is cut short or damaged, or is of another format than its name's."),
    "elevation_unusable": Code("An elevation file's place, datum or unit is missing or cannot be used."),
    "not_heights": Code("A raster seems to be a picture or another layer, and not heights."),
    "height_unit_needed": Code("An elevation file's heights may be in feet or metres.", remedy="Name the unit."),
    "elevations_disagree": Code("Two elevation files give very different heights for one place."),
    "elevation_mismatch": Code(
        "A stated elevation is far from the terrain's there.",
        remedy="Read the file's heights as feet, where that fits.",
    ),
    "cells_too_coarse": Code(
        "An elevation file's cells are wide enough to hide a hill.", remedy="Raise the least height."
    ),
    "low_ground_assumed": Code("Heights at or under sea level were read as sea, land or voids, which may be wrong."),
}
