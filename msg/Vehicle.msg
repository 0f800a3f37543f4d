float64 speed        # m/s, true airspeed
float64 turn_radius  # m, the smallest in still air
float64 max_bank     # rad; give this or turn_radius, and leave the other 0
float64 altitude     # m above flat ground; over terrain, the height above it that is preferred
