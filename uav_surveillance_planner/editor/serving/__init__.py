"""The server and its requests. Each only hands its work to a thread, and turns the outcome into JSON."""
