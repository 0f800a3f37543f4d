"""The codes of exports, uploads and simulations.

A fault that one of the `FlightOptions` bears on has that option's name as its figure `option`.
"""

from .code import Code

_RESERVE = "Raises the `reserve`, to 70% at most. If the flight cannot be shortened, the planner says what to change."

CODES: dict[str, Code] = {
    "option_invalid": Code("An option of an export has a value that it cannot take."),
    "option_doubtful": Code("An option of an export looks as if it were in another unit."),
    "option_conflict": Code("An option of an export does not suit the plan, the autopilot or another option."),
    "output_name_wrong": Code("A file to export has the wrong ending, or the same name as another."),
    "autopilot_file_malformed": Code("A file of waypoints or parameters cannot be read."),
    "elevation_needed": Code("The autopilot needs heights above sea level, and the origin has no elevation."),
    "place_over_unknown_ground": Code("The elevation files do not give the ground at home or at the landing place."),
    "ground_too_near": Code("A part of the flight is too near the ground. This is the cause inside another fault."),
    "no_room_to_take_off": Code(
        "The take-off that an export adds, or its climb, cannot keep clear of the zones and the ground."
    ),
    "takeoff_heading_unsafe": Code("The take-off is unsafe on the heading that was given, and safe on the `headings`."),
    "no_room_to_land": Code("The landing that an export adds cannot keep clear of the zones and the ground."),
    "no_room_to_wait": Code("There is no clear circle on which the aircraft can wait."),
    "no_transit_found": Code("No way was found between the tour and the aircraft, home or the landing."),
    "too_many_items": Code(
        "The mission has more items than the autopilot holds.",
        remedy="Splits lines and areas between more sorties, if there is a base or a launch.",
    ),
    "too_many_loops": Code(
        "A dwell has more loops than the autopilot can store.",
        remedy="Gives the target the most loops that can be stored.",
    ),
    "loop_too_wide": Code(
        "A dwell's radius is larger than the autopilot can store.",
        remedy="Raises the target's least tilt, which brings its loop closer.",
    ),
    "loop_not_storable": Code("No radius that the autopilot can store keeps a dwell in view and clear of the zones."),
    "stored_track_misses": Code("Once it is rounded to what the autopilot stores, the track misses a target."),
    "stored_track_unsafe": Code(
        "Once it is rounded to what the autopilot stores, the track is too near a zone or the ground."
    ),
    "stored_margin_small": Code("A dwell loses some of its tracking margin as its radius is rounded."),
    "turns_coarsened": Code("Turns have fewer waypoints than usual, so that the mission fits."),
    "mount_leaves_gaps": Code("A mount that pans to one side leaves gaps in a line or an area."),
    "behind_fence": Code("Home or a waypoint is behind the geofence."),
    "fence_simplified": Code("The geofence has fewer corners than the zones, and bars more ground."),
    "fence_incomplete": Code("The geofence has no room for some zones."),
    "fence_not_loaded": Code("The geofence will not reach the aircraft from this file."),
    "fence_file_needed": Code("The geofence is in a file of its own, which must be loaded too."),
    "nothing_to_fence": Code("A file for the geofence was asked for, and the plan has no zone or boundary."),
    "ground_station_quirk": Code("A ground station shows or treats a correct item oddly."),
    "heights_above_home": Code("The origin has no elevation, so heights are above home."),
    "terrain_lacks_obstacles": Code("Elevation files do not show trees, masts or wires."),
    "clear_airfield_assumed": Code("The take-off, the return and the landing assume flat, clear ground."),
    "home_assumed": Code("No home was given, so the way home leads to the origin."),
    "landing_demanded": Code("PX4 refuses a mission with no landing, unless a parameter is changed."),
    "video_needs_mavlink_camera": Code("PX4 starts and stops video only on a MAVLink camera."),
    "launch_heading": Code("The aircraft must be launched on the `heading` for which its take-off was planned."),
    "launch_headings_limited": Code("The take-off is safe only on the `headings`."),
    "airfield_close_pass": Code("A take-off or a landing that an export adds passes close to a mast or a wire."),
    "ends_at_first_target": Code("There is no safe way home, so the mission ends by circling at its first target."),
    "flight_over_tour_limit": Code("With its climb, laps and landing, the flight is longer than `max_tour_time`."),
    "launch_time": Code("A flight keeps to the clock only if it begins at its `time`, or so much `early` or `late`."),
    "launch_time_passed": Code("By the computer's clock, it is too late to begin a flight that is uploaded."),
    "waits_counted": Code("An aircraft in the air has another radius for timed loiters, so its waits count turns."),
    "launch_timetable": Code("The flights are kept apart only if each is launched at its time."),
    "transits_not_separated": Code("A fleet's take-offs, ways home and landings are not planned to keep apart."),
    "go_around_hovers": Code("After an aborted landing, a VTOL climbs and comes down again over its pad."),
    "go_around_waits": Code("After an aborted landing, the aircraft circles until it is told to go on."),
    "go_around_battery_short": Code(
        "What is left of the battery at the landing does not cover a go-around.", remedy=_RESERVE
    ),
    "return_climbs": Code("A return may climb as far as the `height`, to clear the ground."),
    "return_waits": Code("A return circles over home, and must be told to land."),
    "rally_points_divert": Code("Rally points on the aircraft would lead a return off its planned way."),
    "return_too_low": Code("From some `places` of the flight, a return would come too near the ground."),
    "return_crosses": Code(
        "From some `places` of the flight, a return would cross a zone, the boundary or unknown ground."
    ),
    "return_battery_short": Code(
        "From some `places` of the flight, a return would need more than is left in the battery.", remedy=_RESERVE
    ),
    "battery_failsafe_early": Code(
        "A battery failsafe that covers every return would cut the flight short.", remedy=_RESERVE
    ),
    "vital_parameter_wrong": Code("A parameter has a value that could lose the aircraft on this mission."),
    "wrong_aircraft": Code("The aircraft or the autopilot is not the one that the route is for."),
    "not_predicted": Code("The export could not try the mission on its model of the autopilot."),
    "cannot_simulate": Code("The model cannot fly this mission, or the return or the go-around that was asked for."),
    "too_long_to_simulate": Code("The flight is longer than the limit for a simulation."),
    "address_invalid": Code("The address of a link is neither a network address nor a serial device."),
    "cannot_connect": Code("The link could not be opened."),
    "link_lost": Code("The link closed, or the aircraft fell silent."),
    "link_unsuitable": Code("The link cannot carry the upload, for its version of MAVLink or its signing."),
    "autopilot_not_ready": Code("The autopilot sent no heartbeat, or was still starting."),
    "transfer_cancelled": Code("The upload was cancelled, or a newer plan took its place."),
    "hover_mismatch": Code("The plan hovers and the aircraft cannot, or the other way round."),
    "battery_unknown": Code("The aircraft does not say how full its battery is."),
    "battery_not_charged": Code("The battery holds less than the flight and its reserve need."),
    "parameter_wrong": Code("A parameter has a value that the mission cannot be flown well with."),
    "parameters_unread": Code("The aircraft did not give some parameters."),
    "parameters_unchecked": Code(
        "A file's parameters were not checked, since the plan has no export to check them against."
    ),
    "parameter_set": Code("A parameter was changed on the aircraft."),
    "parameter_not_taken": Code("The aircraft did not confirm a parameter's new value."),
    "reboot_needed": Code("A parameter that was changed takes effect only after a reboot."),
    "aircraft_elsewhere": Code("The aircraft is far from the mission, or from its launch."),
    "home_unchecked": Code("The aircraft's home could not be compared with the mission."),
    "home_off_terrain": Code("The aircraft's home is not at the height that the terrain gives there."),
    "home_off_elevation": Code(
        "The aircraft's home is not at the origin's elevation.",
        remedy="Gives the origin the elevation of the aircraft's home, which is right where the ground is level.",
    ),
    "landing_height_unknown": Code("Home is not at the mission's height, and the landing cannot allow for that."),
    "landing_allows_for_home": Code(
        "The landing is measured from home, so a small difference in its height does no harm."
    ),
    "aircraft_armed": Code("The aircraft is armed, and an upload in flight was not allowed."),
    "unsafe_to_upload": Code("The aircraft is doing something during which its mission must not be replaced."),
    "hold_unconfirmed": Code("The aircraft did not confirm that it waits on a circle, so its mission was not touched."),
    "upload_rejected": Code("The autopilot refused an item, the mission or the fence."),
    "upload_incomplete": Code("The autopilot stopped taking items."),
    "read_back_failed": Code("The autopilot did not answer when its mission was read back."),
    "read_back_differs": Code("The autopilot holds something other than what was sent."),
    "autopilot_objects": Code("PX4's own check found fault with the mission or the fence."),
    "autopilot_accepts": Code("PX4's own check found no fault."),
    "autopilot_check_pending": Code("PX4 checks the mission only once it has a home."),
    "fence_replaced": Code("The mission's geofence replaced the aircraft's."),
    "fence_kept": Code("The mission has no geofence, so the aircraft keeps its own."),
    "start_unconfirmed": Code("The mission is stored, but the aircraft did not confirm that it starts it."),
    "mission_started": Code("The aircraft flies the new mission."),
    "mission_not_started": Code("The mission is stored in an aircraft in flight, whose mode was left as it is."),
    "replan_argument_wrong": Code("An argument of `continue_tour` does not suit the plan."),
    "no_views_to_keep": Code("The earlier plan images none of the mission's points."),
    "view_new": Code("Some targets have no view to keep from the earlier plan."),
    "view_unused": Code("Some points of the earlier plan are not in the mission."),
    "view_renamed": Code("Some points keep the view of a point in the same place that had another name."),
    "point_moved": Code("Some points have moved by the `distances`, and their views move with them."),
    "view_height_lost": Code("The ground under some points is not known, so their views do not keep their height."),
}
