# The defaults of planner_node. docs/ros.md describes each.
/**:
  ros__parameters:
    speed: 39.0
    turn_radius: 750.0
    altitude: 1000.0
    max_initial_time: -1.0
    method: best
    spacing: 3
    samples: 0
    solver: auto
    time_limit: 0.0
    seed: 0
    frame_id: map
    pose_timeout: 2.0
    path_spacing: 50.0
