# A ground point and how it must be seen. Angles are radians, counter-clockwise from east.
uint8 VIEW_ANY=0    # from any side
uint8 VIEW_ANGLE=1  # from within the azimuth range
uint8 VIEW_FULL=2   # from all round: the loops are centred on the target

string name
Location location
uint8 view
uint32 loops        # 0 with no dwell_time is a fly-over
float64 dwell_time  # s; in place of loops, the fewest whole loops that last this long

# Camera depression below the horizon: 0 < tilt_min <= tilt_max <= pi/2.
float64 tilt_min
float64 tilt_max

# For VIEW_ANGLE: the direction from the target to the aircraft, counter-clockwise from one to the other.
float64 azimuth_from
float64 azimuth_to
