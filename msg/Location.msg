# A place on the ground: metres east and north in the planner's frame, or WGS 84 degrees.
float64 x
float64 y
bool geographic  # use latitude and longitude, which needs an origin
float64 latitude
float64 longitude
