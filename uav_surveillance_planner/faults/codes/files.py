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
    "file_unreadable": Code("A file does not exist, or cannot be opened."),
    "file_unwritable": Code("A file cannot be written."),
    "file_malformed": Code("A file breaks the rules of its format, or is damaged."),
    "file_incomplete": Code("A file is only a part of what it should be, as a shapefile without its index is."),
    "unknown_format": Code("A file is of a kind that is not read or written."),
    "header_missing": Code("A table has no header with columns of coordinates."),
    "row_incomplete": Code("A row has fewer cells than its header."),
    "ambiguous_columns": Code("A table's columns can be read in more than one way."),
    "ambiguous_value": Code("A number or its unit can be read in more than one way."),
    "column_ignored": Code("A column or a property is not used."),
    "coordinates_swapped": Code("A latitude and a longitude look swapped."),
    "crs_unknown": Code("The coordinate system or datum that is named is not known, or does not fit the file."),
    "places_imprecise": Code("A file's places are known only roughly."),
    "point_unknown": Code("A point that is to be left out is not in its file."),
    "features_skipped": Code("Some of a file's shapes, sheets, rows or pictures were left out."),
    "hidden_but_counted": Code("Rows, sheets or shapes that their program hides were read like the others."),
    "names_numbered": Code("A file repeats some names, so they were given numbers."),
    "priorities_look_like_ranks": Code(
        "Priorities seem to count from the most important, but the greatest counts most."
    ),
    "resolution_unit_assumed": Code("A column of resolutions has no unit, and is very coarse in metres."),
    "job_setting_ignored": Code("A ground station's job has a setting that is not used, or lacks one."),
    "join_doubtful": Code("The order of the points of a joined line was changed, or looks wrong."),
    "shapes_interpreted": Code("Some lines or areas were mended, thinned or skipped, or their meaning was assumed."),
    "zones_interpreted": Code("Some zones of a file were left out, or their role, size or heights were assumed."),
    "zones_set_aside": Code("Some zones are not planned round, and are only checked against the track."),
    "shape_simplified": Code("A zone was grown, or the boundary shrunk, so that it has fewer corners."),
    "pictures_of_several_days": Code("A table of pictures spans several days."),
}
