"""Follows the advice of a refusal or a warning."""

from ..faults import Remedy
from ..formats.write.remedying import remedied
from ..values import validation as check
from ..values.mission import Mission


def apply_remedy(mission: Mission, remedy: Remedy) -> Mission:
    """Make the changes of one of a fault's `remedies` to a mission.

    Args:
        mission: the mission that was refused or warned of.
        remedy: one of the fault's remedies.

    Returns:
        The changed mission.

    Raises:
        InputError: if the mission lacks what the remedy changes, or is wrong once it is changed.
    """
    check.instance("mission", mission, Mission)
    check.instance("remedy", remedy, Remedy)
    return remedied(mission, remedy)
