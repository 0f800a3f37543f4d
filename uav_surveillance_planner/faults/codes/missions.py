"""The codes of a mission's own keys and values."""

from .code import Code

CODES: dict[str, Code] = {
    "several": Code("An error has several faults, which are its `refusals`. Only its whole message has this code."),
    "unknown_key": Code("A key is not one of those that its place takes.", remedy="Spell it as the closest key."),
    "unknown_word": Code("A value is not one of its key's words.", remedy="Spell it as the closest word."),
    "key_missing": Code("A key that is needed is not given."),
    "key_empty": Code("A key has no value."),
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
}
