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
}
