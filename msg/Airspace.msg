# Where the aircraft may not fly. On a topic it replaces the one before. In a request it adds to the topic's.
std_msgs/Header header
Zone[] keep_out
Location[] boundary  # a polygon to stay inside; empty for none
float64 clearance    # m, kept from every zone and the boundary
