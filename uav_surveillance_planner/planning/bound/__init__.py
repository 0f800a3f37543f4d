"""A proven lower bound on the time of a closed tour through points. docs/method.md has the argument and its words."""
