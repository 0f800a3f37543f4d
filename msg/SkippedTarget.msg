string name
float64 priority
float64 added_time  # s that it would add; NaN if no way was found to image it
