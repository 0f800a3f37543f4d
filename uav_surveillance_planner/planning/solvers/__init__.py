"""The searches for tours: of one route, of several, and by the paper's method. `choice.py` picks one."""
