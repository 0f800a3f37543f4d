# One change to a mission, in the keys and units of its file.
FaultSubject[<=1] subject   # the target, zone or aircraft that is changed
string[] path               # the keys that lead to the value, from the subject or else from the top of the mission
string value                # as JSON. null removes it, and {"x": ..., "y": ...} moves it there
