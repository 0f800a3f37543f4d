# How far along its whole flight an aircraft is, and how its battery stands.
uint8 INITIAL=0  # from the take-off to the first target
uint8 DWELL=1
uint8 LEG=2
uint8 TAKEOFF=3  # or waiting for it
uint8 FINAL=4    # on the way home
uint8 LANDING=5  # or landed

std_msgs/Header header
uint32 plan_id
uint8 phase
float64 time_to_touchdown       # s, with any time until the launch
float64 endurance_left          # s, from the battery topic or else as planned; NaN with no endurance
float64 endurance_at_touchdown  # s, at the drain so far
bool is_running_short           # the flight must be replanned to land with its reserve
