# A keep-out zone: a polygon, or a circle if the polygon is empty.
string name
Location[] polygon
Location centre
float64 radius  # m
