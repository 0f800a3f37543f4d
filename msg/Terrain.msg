string[] files           # elevation files or folders of them, on the planner's computer; ["flat"] states level ground
float64 min_height       # m above the ground
float64[<=1] max_height
string unit              # "m" or "ft", for files that do not state theirs; else empty
float64 climb_rate       # m/s
float64 sink_rate
