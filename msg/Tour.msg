# The plan in force. The stamp is when the aircraft is at its start pose.
std_msgs/Header header
uint32 plan_id        # rises with each published plan
float64 initial_time  # s
float64 tour_time     # s
string[] order
string plan_json      # the whole plan, as in a plan file
