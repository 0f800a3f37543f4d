"""The codes of a mission's own keys and values."""

from .code import Code

CODES: dict[str, Code] = {
    "several": Code("An error has several faults, which are its `refusals`. Only its whole message has this code."),
    "unknown_key": Code("A key is not one of those that its place takes.", remedy="Spell it as the closest key."),
    "unknown_word": Code("A value is not one of its key's words.", remedy="Spell it as the closest word."),
    "key_missing": Code("A key that is needed is not given."),
    "key_empty": Code("A key has no value.", remedy="Remove it."),
    "keys_conflict": Code("Two keys exclude each other.", remedy="Remove one of them, where that is all it takes."),
    "key_not_for_this": Code("A key is for another kind of target.", remedy="Remove it."),
    "tilt_missing": Code("A point has neither a tilt nor a resolution.", remedy="Give all targets a default tilt."),
    "bad_range": Code("A range of angles is empty, backwards or too wide.", remedy="Swap a backward tilt's ends."),
    "bad_window": Code("A window is not two times, or closes before it opens."),
    "window_needs_flight": Code(
        "A target of a repeating tour has a window.", remedy="Make the mission a whole flight, or remove the windows."
    ),
    "window_closed": Code("A target's windows, or the time to land by, are over before time zero."),
    "bad_time": Code("A value cannot be read as a time, or could be read as two different ones."),
    "start_time_needed": Code("A time of day is given, but not the mission's start time."),
    "time_zone_needed": Code("The start time has no time zone.", remedy="Give it this computer's."),
    "no_targets": Code("The mission has no target."),
    "name_taken": Code("Two things have one name or system id, or a target has a name that is reserved."),
    "unknown_aircraft": Code(
        "A target names an aircraft that is not in the fleet.", remedy="Spell it as the closest name, or remove it."
    ),
    "fleet_and_separation": Code(
        "A fleet has no separation, or the reverse.", remedy="Add the separation, or remove it."
    ),
    "airfield_needed": Code("A key or an aircraft needs a launch, a recovery or a base.", remedy="Remove the key."),
    "terrain_needed": Code("A key needs terrain, and the mission has none.", remedy="Remove the start's height."),
    "rates_needed": Code("Terrain needs the rates of climb and descent.", remedy="Give those of a small aircraft."),
    "endurance_needed": Code("As many laps as possible need an endurance.", remedy="Fly one lap."),
    "camera_needed": Code("A line, an area or a resolution needs a camera."),
    "wind_over_airspeed": Code("The wind is as fast as an aircraft."),
    "reserve_too_large": Code("The reserve is the whole endurance, or more.", remedy="Keep a fifth of it."),
    "turn_height_too_high": Code("A take-off would end above the altitude.", remedy="End it at the altitude."),
    "under_the_ground": Code("Over terrain, a target's height is negative."),
    "pixels_disagree": Code(
        "A camera's sensor and its pixels have different shapes.",
        remedy="Give the size of the part of the sensor that a cropped picture uses.",
    ),
    "map_seen_from_the_side": Code(
        "A target has a map's overlap, but cannot be imaged straight down.",
        remedy="State that it is imaged from the side.",
    ),
    "key_repeated": Code("A key is given twice."),
    "wrong_type": Code("A value is not of its key's type, such as text where a list belongs."),
    "not_a_number": Code("A value cannot be read as a finite number."),
    "not_whole": Code("A count has a fraction."),
    "out_of_range": Code("A number is outside its key's range."),
    "over_limit": Code("A count, a name or a file is larger than a stated limit."),
    "control_character": Code("A name holds a character that files and terminals cannot carry."),
    "looks_like_degrees": Code("A number that is taken as radians or metres looks like degrees."),
    "origin_needed": Code("Something needs the mission's place on Earth, which is not given."),
    "too_far": Code("A place is farther from the origin or the start than the limit."),
    "far_from_the_rest": Code("A place is so far from the others that its coordinates may be wrong."),
    "bad_shape": Code("A line or an outline has too few corners, crosses itself, or has no area."),
    "margin_too_small": Code("A margin leaves a real aircraft too little room.", remedy="Make it automatic."),
    "bad_plan": Code("The parts of a plan contradict each other."),
    "route_needed": Code("A plan has several routes, and none of them was chosen."),
}
