# How far along the published plan the aircraft's poses show it to be.
uint8 INITIAL=0  # on the way to the first target, or waiting to be launched
uint8 DWELL=1
uint8 LEG=2      # also on the way home, and landing

std_msgs/Header header
uint32 plan_id
uint8 phase
string current_target      # being imaged or flown to
uint32 loops_done
uint32 loops_planned
string[] targets_imaged    # seen from within their limits since they were given
uint32 tours_done
float64 cross_track_error  # m, positive to the left
