"""The codes of logs, pictures and what a flight came to."""

from .code import Code

CODES: dict[str, Code] = {
    "unfinished": Code("The aircraft did not finish its tour, or its return."),
    "target_missed": Code("A point was never within its limits for its whole dwell."),
    "target_hidden": Code("The ground hid a point while it was within its limits."),
    "target_out_of_frame": Code("A point was within its limits, but too little in the camera's frame."),
    "target_not_reached": Code("The flight ended, or left the plan, before a point."),
    "target_not_recorded": Code(
        "A target was due during a gap in the log, and the rest of the log does not show it imaged."
    ),
    "target_not_pictured": Code("A point was in view, but no picture shows it, or the camera was never on it."),
    "scan_incomplete": Code("The pictures do not cover a line or an area."),
    "scan_too_coarse": Code("The pictures of a line or an area are not sharp enough."),
    "scan_too_thin": Code("The pictures of a line or an area overlap too little."),
    "imaged_outside_window": Code("A target was imaged outside its windows."),
    "landed_late": Code("The aircraft was in the air after `land_by`."),
    "clock_assumed": Code("A log cannot be set against a `start_time`, so the flight is taken to have begun on time."),
    "clock_not_judged": Code("Pictures alone, or a log that shows too little, cannot be judged against the clock."),
    "met_the_ground": Code("The aircraft met the ground, other than in a landing."),
    "flew_too_low": Code("The aircraft came too near the ground."),
    "flew_too_high": Code("The aircraft rose above `max_height`."),
    "flew_over_unknown_ground": Code("The aircraft flew where the elevation files give no ground."),
    "flew_into_zone": Code("The aircraft entered a zone, or left the boundary."),
    "flew_near_zone": Code("A simulated aircraft came closer to a zone or the boundary than its model can be trusted."),
    "flew_near_target": Code("The aircraft passed close to a mast or a wire."),
    "landed_elsewhere": Code("The aircraft came down away from its recovery."),
    "battery_empty": Code("In a simulation, the battery runs out."),
    "separation_lost": Code("Two aircraft came within half of their separation."),
    "safety_not_recorded": Code("The log has a gap in the air, in which the ground and the zones are not judged."),
    "moment": Code("This is no fault by itself. As the figure `moment` of another, it gives the `time`, `x` and `y`."),
    "route_not_flown": Code("No log or picture shows one of the plan's routes."),
    "other_lens": Code("The pictures were taken through another lens than the mission's."),
    "other_camera": Code("The pictures' lens or size is not that of the mission's camera."),
    "not_a_log": Code("A file is neither a flight log nor a table of pictures."),
    "log_unreadable": Code("A log cannot be opened, or is too damaged to read."),
    "log_damaged": Code("A log is cut off or damaged, and is judged as far as it goes."),
    "log_too_large": Code("A log is over the limit for its size or its length."),
    "log_gaps": Code("A log has gaps in its positions."),
    "log_left_out": Code("A log shows none of the plan's routes, and is left out."),
    "battery_not_recorded": Code("A log holds the battery for only a part of the flight, so it is not measured."),
    "no_positions": Code("A log holds no positions."),
    "no_pictures": Code("A log holds no pictures."),
    "clock_restarts": Code("The autopilot was restarted, so later times are moved."),
    "several_flights": Code("One route was flown in several flights."),
    "plan_not_joined": Code("The flight never joins the plan's track."),
    "plan_joined_late": Code("The log takes up the plan after its start."),
    "plan_left_early": Code("The log ends, or leaves the plan, before the tour is closed."),
    "plan_end_not_recorded": Code("The plan ends within a gap in the log."),
    "other_route_flown": Code("The logs look like a flight of another route than the one that was chosen."),
    "nothing_of_the_plan": Code("None of the logs or pictures is of this plan, or of the chosen route."),
    "attitudes_estimated": Code("A log holds no attitudes, so they are estimated from the track."),
    "pointing_unknown": Code("A log or a picture does not say where the camera pointed."),
    "triggers_as_pictures": Code("The camera never answered, so each of its triggers counts as a picture."),
    "picture_numbers_skip": Code("Some numbers are missing among a log's pictures."),
    "pictures_renumbered": Code("A log's pictures repeat their numbers, so they are numbered again."),
    "pictures_left_out": Code("Some pictures are not judged: those of another band, day or place, or repeats."),
    "single_picture": Code("One picture was given in place of its folder."),
    "logs_with_pictures": Code("Logs and pictures were given together."),
    "system_unclear": Code(
        "A link or a log holds several aircraft, or not the chosen one. One of the `systems` must be chosen."
    ),
    "camera_unclear": Code(
        "The pictures are of several cameras, or not of the chosen one. One of the `cameras` must be chosen."
    ),
    "camera_assumed": Code("Only one `camera` is judged, and another of the `cameras` may be chosen."),
    "day_unclear": Code(
        "The pictures are of several days, or not of the chosen one. One of the `days` must be chosen, or all."
    ),
    "heights_unclear": Code("It is not clear what the pictures' heights are above. One of the `datums` may be chosen."),
    "heights_assumed": Code("The pictures' heights were taken to be above a datum that nothing states."),
    "heights_missing": Code("Some pictures have no height, so the planned height is assumed."),
    "choice_not_needed": Code("Some `choices` of a review do not apply to these logs or pictures."),
    "review_choice_wrong": Code("An argument of a review has a value that it cannot take."),
    "flights_not_comparable": Code(
        "Flights cannot be judged together, since their missions differ in origin or terrain."
    ),
    "resumes_in_the_air": Code("A log ends in the air, so the mission for the rest starts there."),
    "resumes_elsewhere": Code(
        "A log ends on the ground away from the launch, so the mission for the rest takes off from there."
    ),
    "battery_assumed": Code(
        "A log does not measure the battery, so the mission for the rest takes what is left from the plan."
    ),
}
