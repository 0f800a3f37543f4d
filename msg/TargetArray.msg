# The whole list of targets. It replaces any earlier one.
std_msgs/Header header
Target[] targets
