# Where the aircraft may not fly. It replaces any earlier airspace.
std_msgs/Header header
Zone[] keep_out
Location[] boundary  # a polygon to stay inside; empty for none
float64 clearance    # m, kept from every zone and the boundary
