# The faults of one reply. It is published just before that reply, and also for work that nobody asked for.
std_msgs/Header header
string message     # the reply's own, by which a caller knows its report
Fault[] refusals   # none if the request was done
Fault[] warnings
