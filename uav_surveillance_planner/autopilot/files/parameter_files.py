"""Parameter files: Mission Planner's and MAVProxy's .param or .parm, and QGroundControl's .params."""

import re
import textwrap
from pathlib import Path

from ...faults import Fault
from ...formats.files import decode, read_bytes
from ...values import limits
from ...values import validation as check
from ...values.errors import InputError
from ..mission.builder import AutopilotMission
from ..parameters import Parameter, under_newest_names

_INT32 = 6
_REAL32 = 9
_LINE = re.compile(r"(?:\d+\s+\d+\s+)?([A-Za-z]\w*)\s*[\s,;=]\s*([-+]?\d*\.?\d+\.?(?:[eE][-+]?\d+)?)(?:\s+\d+)?")


def _line(parameter: Parameter, for_qgc: bool) -> str:
    if for_qgc:
        return f"1\t1\t{parameter.name}\t{parameter.value:g}\t{_INT32 if parameter.is_integer else _REAL32}"
    return f"{parameter.name},{parameter.value:g}"


def _comments(mission: AutopilotMission) -> list[str]:
    """Return a comment for each parameter that a file cannot set safely. Those that need action come first."""
    unset = [parameter for parameter in mission.parameters if parameter.value is None]
    lines = [f"# Set this yourself: {parameter}" for parameter in unset if parameter.is_set_by_hand]
    return lines + [f"# Usually right already: {parameter}" for parameter in unset if parameter.is_usually_right]


def parameter_text(mission: AutopilotMission, path: Path) -> str:
    """Return a mission's parameters as a file, in the format that its name's ending gives.

    With any other ending, the format is that of the autopilot's usual ground station.
    """
    autopilot = mission.context.autopilot
    suffix = path.suffix.lower()
    for_qgc = suffix == ".params" or (suffix not in (".param", ".parm") and autopilot.is_px4)
    settable = [parameter for parameter in mission.parameters if parameter.value is not None]
    head = f"# What this mission relies on in {autopilot.title}. Check that your aircraft can fly with each."
    # ArduPilot reads a file of defaults 100 characters at a time, and would take the rest of a comment for a name.
    lines = [part for line in (head, *_comments(mission)) for part in textwrap.wrap(line, 96, subsequent_indent="#   ")]
    if for_qgc:
        lines.append("# Vehicle-Id Component-Id Name Value Type")
    lines += [_line(parameter, for_qgc) for parameter in settable]
    if older := [each for parameter in settable if (each := parameter.under_older_name())]:
        lines.append("# The same under older names. Firmware ignores the names that it lacks.")
        lines += [_line(parameter, for_qgc) for parameter in older]
    if restarting := [parameter.name for parameter in settable if parameter.row.needs_reboot]:
        lines.append(f"# Reboot after changing {' or '.join(restarting)}.")
    return "\n".join(lines) + "\n"


def load_parameters(path: Path) -> dict[str, float]:
    """Read either format. A later line outranks an earlier one."""
    values = {}
    with check.in_file(path):
        content = decode(read_bytes(path, limits.MISSION_BYTES))
        if not content.strip():
            raise InputError(Fault("autopilot_file_malformed", "is empty"))
        for number, line in enumerate(content.splitlines(), 1):
            if text := line.partition("#")[0].strip():
                if len(text) > 200 or not (found := _LINE.fullmatch(text)):
                    raise InputError(
                        Fault(
                            "autopilot_file_malformed",
                            "line {line}: expected a parameter's name and value, not {given}",
                            line=number,
                            given=check.shown(text),
                        )
                    )
                values[found[1].upper()] = check.number(found[1], float(found[2]))
    return under_newest_names(values)
