"""What is flown when something goes wrong: the return after a failsafe, and the go-around after an aborted landing."""
