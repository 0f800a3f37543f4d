# The start of one piece of the ground track, which runs on to the next waypoint.
uint8 TRANSIT=0   # a piece of a leg or of a scan, or a wait if it has loops
uint8 FLY_OVER=1  # the target is imaged here
uint8 DWELL=2     # fly the loops, which start and end here, then go on

int8 CLOCKWISE=-1
int8 NO_TURN=0
int8 COUNTER_CLOCKWISE=1

uint8 kind
geometry_msgs/Point position  # z is up from the origin's elevation, so over terrain it is not the clearance
float64 yaw                   # rad, direction of the ground track
float64 latitude              # degrees; NaN without an origin
float64 longitude
float64 time                  # s from the stamp of the array
float64 curvature             # 1/m of the piece that follows; positive turns left
float64 length                # m of that piece

# For FLY_OVER and DWELL.
string target
geometry_msgs/Point target_position

# For DWELL, and for a wait: a TRANSIT whose piece is these whole level circles.
geometry_msgs/Point centre
float64 radius      # m
int8 direction
uint32 loops
float64 dwell_time  # s
