# One thing that a fault's message quotes.
string name
float64[<=1] value   # if it is a number
string unit          # m, s, m/s, rad, or 1 for a share. Empty for a count, and for a value in the unit of its key
string key           # the key of a mission file that it is a value of, if any
string text          # as words
