# The plan in force. The stamp is when the aircraft is at its start pose, or is launched.
std_msgs/Header header
uint32 plan_id        # rises with each published plan
float64 initial_time  # s
float64 tour_time     # s, of one lap
string[] order
string plan_json      # this aircraft's route alone, as a plan file
