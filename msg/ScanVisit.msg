# One stretch of track along which the camera is held square to it, and takes pictures by distance.
string target
float64 time             # s from the stamp of the ScanPlan to its beginning, in the first lap
float64 duration         # s
float64 look             # rad to the left of straight down
float64 picture_spacing  # m
float64 resolution       # m a pixel, at the coarsest
geometry_msgs/Point[] track  # from its beginning to its end
geometry_msgs/Point[] swath  # round the ground that it images, at the target's height
