# The visits to points of the plan in force, in order. It is empty if the aircraft has no camera.
std_msgs/Header header
uint32 plan_id
VisitImaging[] visits
