# One way to be rid of a fault.
MissionChange[] changes   # all that must change together
