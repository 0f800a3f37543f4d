"""The mission in force and its aircraft, however it arrived."""
