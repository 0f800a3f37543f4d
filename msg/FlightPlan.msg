# What makes the plan in force a whole flight. It is published only for one with a launch or a recovery.
std_msgs/Header header      # stamped with the launch, or with the start of an aircraft in the air
uint32 plan_id
float64 launch_time         # s from the plan's time zero to the stamp
float64 flight_time         # s from lift-off, or from the start, to touchdown
float64 endurance_used      # s, with the hovering and the climbing at their costs
uint32 laps
float64 return_z            # m above sea level at which a straight line home is safe; NaN over flat ground
FlightSlope[<=1] takeoff    # empty for an aircraft that is already flying
FlightSlope landing
