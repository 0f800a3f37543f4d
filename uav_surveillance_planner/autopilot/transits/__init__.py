"""What is flown besides the plan: the departure, the ending, and the return after a failsafe."""
