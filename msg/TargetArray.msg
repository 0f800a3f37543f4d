# The whole list of targets. It replaces any earlier one.
# After plan_mission, the lines and areas stay, and each point keeps by its name what Target has no field for.
std_msgs/Header header
Target[] targets
