"""The codes of the editor's own refusals."""

from .code import Code

CODES: dict[str, Code] = {
    "bad_request": Code("The editor's server was asked for something that its page never asks for."),
    "thing_gone": Code("An edit was dropped, because the thing that it was made to is no longer in the mission."),
    "edit_outdated": Code("An edit was dropped, because the mission changed while it was on its way."),
    "mission_has_faults": Code("The editor cannot do something until the mission's faults are mended."),
}
