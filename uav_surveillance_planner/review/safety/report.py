"""What a flight kept clear of, and how it ended, in sentences."""

import numpy as np

from .judgement import GoAround, Safety, Touchdown
from .stages import Stage

# A touchdown is called long or short from this far along the runway.
_NOTED_METRES = 5.0


def clearance_in_words(safety: Safety) -> str:
    """Return the least clearance with what it leaves out, or nothing over flat ground."""
    if safety.least_clearance is None:
        return ""
    words = f"least clearance {safety.least_clearance:.1f} m"
    stage = safety.stages.stage
    if safety.met_the_ground is not None:
        return f"{words}: MET THE GROUND"
    if np.isin(stage, (Stage.TAKEOFF, Stage.APPROACH)).any():
        return f"{words}, apart from take-off and landing"
    return words


def _go_around_in_words(go_around: GoAround) -> str:
    words = f"went around at {go_around.time:.0f} s, from {go_around.height:.0f} m above the ground"
    if go_around.least_clearance is None:
        return words
    return f"{words}; least clearance after it {go_around.least_clearance:.1f} m"


def _touchdown_in_words(safety: Safety, touchdown: Touchdown) -> str:
    when = f"at {touchdown.time:.0f} s"
    verb = "touched down" if touchdown.is_landing else "HIT THE GROUND"
    if touchdown.distance is None or touchdown.beyond is None:
        if safety.hop and safety.hop.lift_off:
            metres = abs(complex(touchdown.x, touchdown.y) - safety.hop.lift_off.place)
            return f"{verb} {when}, {metres:.0f} m from where it took off"
        return f"{verb} {when}"
    if touchdown.is_landing and touchdown.is_elsewhere:
        verb = "CAME DOWN ELSEWHERE"
    words = f"{verb} {when}, {touchdown.distance:.0f} m from the recovery"
    if touchdown.is_elsewhere or abs(touchdown.beyond) < _NOTED_METRES:
        return words
    return f"{words} ({abs(touchdown.beyond):.0f} m {'long' if touchdown.beyond > 0 else 'short'})"


def ending_in_words(safety: Safety) -> list[str]:
    """Return a line for each go-around, and one for how the flight ended."""
    lines = [_go_around_in_words(each) for each in safety.go_arounds]
    if safety.touchdown:
        lines.append(_touchdown_in_words(safety, safety.touchdown))
    elif safety.hop is None:
        lines.append("never leaves the ground")
    else:
        lines.append("ends in the air, so no touchdown is judged")
    return lines
