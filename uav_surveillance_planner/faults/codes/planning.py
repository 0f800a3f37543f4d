"""The codes of the planner and the verifier."""

from .code import Code

_TRIED = "It is the change that a trial plan was found with, such as a wider view or a target left out."
_MORE_TIME = "They widen windows or move `land_by`, lessen `time_margin`, or make targets optional."

CODES: dict[str, Code] = {
    # Refusals of a target
    "view_too_narrow": Code(
        "A target's tilt and azimuth leave no room for its loop, or no place to image it from.",
        remedy="They widen the target's tilt or azimuth, or are the change that a trial plan was found with.",
    ),
    "resolution_too_fine": Code(
        "The camera gives a target's resolution only from nearer than the aircraft can come.",
        remedy="They lengthen the lens, lower the altitude, or ask for a coarser resolution.",
    ),
    "range_too_short": Code(
        "The aircraft cannot image a target from within its range.",
        remedy="They lengthen the target's `max_range`, or are the change that a trial plan was found with.",
    ),
    "target_too_tall": Code(
        "A target is aimed at no lower than the aircraft flies.",
        remedy="It raises the altitude, or leaves the target out.",
    ),
    "wind_widens_loops": Code("The wind is why the loops of the targets that were refused do not fit."),
    "beyond_camera_limits": Code(
        "The camera cannot be pointed at a target, or not for enough of its loop.",
        remedy="They widen the camera's pan or tilt, or lower the target's `min_share`.",
    ),
    "viewpoint_out_of_reach": Code(
        "No view of a target was found within the tolerance of its viewpoint.", remedy="It takes the viewpoint out."
    ),
    "no_view_found": Code(
        "The zones or the ground leave no place that was found to image a target from.", remedy=_TRIED
    ),
    "target_barred": Code(
        "Zones cover all the places that see a target, or cut them off from the start.", remedy=_TRIED
    ),
    "beyond_the_radio": Code(
        "A station, or every place that sees a target, is out of the radio's range or sight.",
        remedy="For a target, it lengthens the radio's range or raises its antenna.",
    ),
    "cannot_be_scanned": Code(
        "The camera cannot scan a line or an area anywhere.",
        remedy="They change the altitude or the lens, or the target's `nadir`, tilt, overlap, range or resolution.",
    ),
    "part_not_imaged": Code(
        "No way was found to image all of a line or an area.", remedy="It allows gaps in the target."
    ),
    "no_aircraft_for_target": Code("None of the aircraft that fly may image a target."),
    "more_targets": Code("More targets are refused than the message names. They are its subjects.", remedy=_TRIED),
    "nothing_wanted": Code("No target is required, or has a priority above 0."),
    # Refusals of a place, a route or a limit
    "station_in_zone": Code(
        "A start, base, launch or recovery is in a zone, outside the boundary, or too near either.",
        remedy="It moves the station, with whatever else the mission then needs.",
    ),
    "on_unknown_ground": Code("The elevation files do not give the ground at a station or a target."),
    "start_outside_band": Code(
        "The start's `z` is outside the terrain's band of heights.", remedy="They change `z`, or leave it out."
    ),
    "airfield_unusable": Code(
        "A launch or a recovery has no take-off, or no landing, that is clear.",
        remedy="They change its headings or its glide, with whatever else the mission then needs.",
    ),
    "no_route_found": Code(
        "No route was found round the zones or over the ground, though one may exist.", remedy=_TRIED
    ),
    "initial_time_short": Code(
        "The first visit cannot be reached within `max_initial_time`.", remedy="It lengthens that limit."
    ),
    "tour_time_short": Code(
        "The required targets do not fit in `max_tour_time`.",
        remedy="They lengthen that limit, allow more sorties, or make the targets optional.",
    ),
    "endurance_short": Code(
        "The required targets do not fit in the endurance, less its reserve.",
        remedy="They lengthen the endurance, allow more sorties, or make the targets optional.",
    ),
    "window_too_short": Code(
        "A target's window is shorter than its visit, or closes before any aircraft can get there.", remedy=_MORE_TIME
    ),
    "window_missed": Code(
        "No flights were found that image a target in its window. A second subject is the one that holds it up.",
        remedy=_MORE_TIME,
    ),
    "lands_too_late": Code("No flights were found that land by `land_by`.", remedy=_MORE_TIME),
    "clock_over_limit": Code(
        "The flights that keep the clock are over the endurance, `max_tour_time` or `max_initial_time`.",
        remedy="They lengthen that limit, open a window sooner, allow another sortie, or make targets optional.",
    ),
    "cannot_keep_apart": Code("No way was found to keep a fleet's aircraft apart.", remedy=_TRIED),
    "boundaries_apart": Code("A mission's boundary and one that is added to it share no ground."),
    "far_from_origin": Code("A place is too far from the origin for the mission's map."),
    "not_on_earth": Code("A mission has no origin, and something needs its place on Earth."),
    "too_large_to_plan": Code("A mission needs more samples, lanes, loops, zones or points than the planner's limit."),
    # The choice of method
    "planning_options_conflict": Code("The arguments of a plan or a front do not go together."),
    "planning_option_unused": Code("An argument has no effect on the method that was chosen."),
    "method_does_not_suit": Code("A method, or a front, is not offered for this kind of mission."),
    "solver_failed": Code("The solver LKH is not installed, or stopped with an error."),
    "other_solver_used": Code("The tour comes from another solver or method than was asked for."),
    "no_bound": Code("No lower bound is offered for this kind of mission."),
    "cancelled": Code("The caller cancelled the work."),
    # A plan's warnings
    "target_skipped": Code(
        "An optional target is left out of the plan.",
        remedy="They change what rules the target out, or require it and lengthen the limits to fit it.",
    ),
    "gap_left": Code("A part of a line or an area that allows gaps is not imaged."),
    "lanes_shared": Code(
        "Some areas are flown as one, with shared lanes. This is only information.",
        remedy="It gives each area its own lanes.",
    ),
    "aircraft_idle": Code("An aircraft of a fleet has no route."),
    "apart_without_margin": Code("A fleet keeps its separation, but may not if it uses up the whole `time_margin`."),
    "long_wait": Code("A flight circles for long, although its aircraft could land and fly another sortie."),
    "off_viewpoint": Code("A target is imaged from somewhere off its viewpoint."),
    "full_view_without_loops": Code("A target asks for a full view, but for no loops."),
    "camera_too_slow": Code("The camera may not keep up with a scan's forward overlap."),
    "passes_close_to_target": Code("The track passes close to a mast, a wire or another target that has a height."),
    "wire_off_aim": Code("A wire is far from the one height at which its line is imaged."),
    "no_max_height": Code("The terrain has no `max_height`."),
    "zone_closed_at_every_height": Code("A zone with a floor or a ceiling had to be kept out of at every height."),
    "runway_wind": Code("A take-off or a landing has a tail wind, or a strong cross wind."),
    "no_safe_go_around": Code("No safe climb-out was found from a landing."),
    "unit_slip": Code(
        "A figure looks as if it was typed in another unit.",
        remedy="For a time, they give the seconds that were probably meant.",
    ),
    "reserve_ignored": Code("A mission has a reserve, and its vehicle has no endurance."),
    "needs_whole_flight": Code("A vehicle has an endurance or a hover, and its mission has no launch or recovery."),
    # Replans
    "replan_does_not_fit": Code("What has been flown does not match the mission that is to be replanned."),
    "nothing_to_replan": Code("Every aircraft has landed or is landing, and nothing more can be flown."),
    "replan_not_searched": Code("The search found no replan, so each aircraft carries on or goes home."),
    "required_may_be_skipped": Code(
        "Not all the required targets can still be imaged, so the replan images as many as it can."
    ),
    "order_not_kept": Code("A replan could not keep the order of the round that is being flown."),
    "time_zero_moved": Code("The rest of a flight is planned from the time at which its log ends."),
    "lands_late": Code("An aircraft goes straight home, and still cannot be down by `land_by`."),
    "target_late": Code("A replan images a target over half a tour later than the plan before it promised."),
    "plot_imaged_again": Code("A plot that is done is imaged again, since it shares its lanes."),
    "left_for_later_sorties": Code("Some targets are left for after the flights in the air have landed."),
    "aircraft_landing": Code("An aircraft is landing, so it keeps its route."),
    "aircraft_recalled": Code("An aircraft is sent home to keep the fleet apart."),
    "separation_reduced": Code("The aircraft in the air are less time apart than the mission asks."),
    "aircraft_may_meet": Code("The aircraft in the air cannot be kept apart. A pilot must take over."),
    "lands_under_reserve": Code("An aircraft goes straight home, and lands with less than its reserve."),
    "cannot_reach_home": Code("An aircraft in the air has too little endurance left to get home."),
    # What the verifier finds
    "invalid_track": Code(
        "A plan's track is not joined up or closed, or turns or climbs harder than the aircraft can."
    ),
    "invalid_airspace": Code("A plan's track enters a zone, leaves the boundary, or passes too near either."),
    "invalid_height": Code("A plan's track is too low, too high, or over unknown ground."),
    "invalid_radio": Code("A plan's track leaves the radio's range or sight."),
    "invalid_imaging": Code("A plan does not image a target as its mission asks."),
    "invalid_airfield": Code("A plan's take-off or landing does not suit its airfield."),
    "invalid_time": Code("A plan is over a limit on its time or its endurance."),
    "invalid_separation": Code("Two of a plan's aircraft come too close."),
    "invalid_routes": Code("A plan's routes do not match its mission's targets, aircraft, base or laps."),
    "invalid_figure": Code("A time or a bound that a plan states is not its real one."),
    # Applying a remedy
    "remedy_does_not_fit": Code("A remedy was applied to a mission that lacks what it changes."),
    "remedy_in_another_file": Code("A remedy changes a target or a zone that the mission takes from another file."),
}
