# The defaults of planner_node. docs/ros.md describes each.
/**:
  ros__parameters:
    # Give your own aircraft here. Until one of these is set, the node plans only when it is asked to.
    # speed: 39.0
    # turn_radius: 750.0
    # max_bank_deg: 0.0
    # altitude: 1000.0
    camera: ""
    terrain_file: ""
    min_height: 50.0
    max_height: 0.0
    climb_rate: 0.0
    sink_rate: 0.0
    max_initial_time: -1.0
    tracking_margin: 0.0
    wind_speed: 0.0
    wind_from_deg: 0.0
    require_airspace: false
    method: best
    spacing: 3
    samples: 0
    solver: auto
    time_limit: 0.0
    seed: 0
    frame_id: map
    pose_timeout: 2.0
    battery_pack: ""
    path_spacing: 50.0
    origin_lat: .nan
    origin_lon: .nan
    origin_elevation: .nan
    auto_replan: false
    replan_time_limit: 1.0
    replan_wind_change: 2.0
    replan_delay: 0.3
    relax_initial_time: true
    click_view: any
    click_loops: 0
    click_tilt_min_deg: 22.5
    click_tilt_max_deg: 67.5
