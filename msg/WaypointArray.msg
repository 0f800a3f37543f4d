std_msgs/Header header
Waypoint[] waypoints
uint32 tour_start  # the index of the first visit; the last waypoint leads back to it
