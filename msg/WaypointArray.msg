std_msgs/Header header  # stamped with when the route begins, which for a whole flight is its launch
Waypoint[] waypoints
uint32 tour_start  # the index of the first visit. A tour's last waypoint leads back to it, and a flight's is its touchdown
