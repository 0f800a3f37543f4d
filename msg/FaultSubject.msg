# A thing that a fault is about.
string kind   # target, zone, aircraft, route, file, parameter, boundary, launch, recovery, start, base or radio
string name   # empty for the boundary, and for a station that is not one aircraft's own
