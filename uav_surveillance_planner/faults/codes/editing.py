"""The codes of the editor's own refusals."""

from .code import Code

CODES: dict[str, Code] = {
    "bad_request": Code("The editor's server was asked for something that its page never asks for."),
    "thing_gone": Code("An edit was dropped, because the thing that it was made to is no longer in the mission."),
    "edit_outdated": Code("An edit was dropped, because the mission changed while it was on its way."),
    "mission_has_faults": Code("The editor cannot do something until the mission's faults are mended."),
    "not_on_the_map": Code("A thing cannot be put on the editor's map, since the mission has no origin."),
    "plan_outdated": Code("The editor has no plan of the mission as it now is."),
    "review_gone": Code("The editor no longer holds a review, since newer ones have taken its place."),
    "too_few_corners": Code("A corner cannot be deleted, because its line or ring would have too few left."),
    "background_unusable": Code("A file cannot be shown under the editor's map."),
    "undo_lost": Code("An undo was dropped, because the editor was started again before it arrived."),
    "outside_change_stays": Code("An undo or a redo left a value alone, because another program has changed it since."),
    "file_conflict": Code("Another program has changed a value that also has an unsaved edit, so one must be chosen."),
    "not_a_mission": Code("The file that the editor was given does not hold keys with values."),
    "not_a_draft": Code("The hidden file of a mission's unsaved edits is damaged."),
    "cannot_edit_text": Code("A value cannot be changed in a file's text alone, as when a YAML anchor shares it."),
    "bad_file_name": Code("A name cannot be that of a file in the mission's folder."),
    "outside_folder": Code("A mission names a file outside its own folder, where the editor reads nothing."),
    "port_busy": Code("The editor cannot listen on the port that it was given."),
}
