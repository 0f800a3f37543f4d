"""The stages that turn a mission into a plan."""
