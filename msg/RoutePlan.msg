# One sortie's or aircraft's part of a plan.
string aircraft         # empty without a fleet
string topic_namespace  # of that aircraft's topics, below the planner's
float64 initial_time    # s
float64 tour_time       # s, of one lap
string[] order
nav_msgs/Path initial_path
nav_msgs/Path tour_path  # one lap of a tour, or all the rest of a whole flight
WaypointArray waypoints
string plan_json        # this route alone, as a plan file
