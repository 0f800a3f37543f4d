# The WGS 84 place of x = y = 0.
float64 latitude        # degrees
float64 longitude       # degrees
float64[<=1] elevation  # m, the ground above sea level, if known
