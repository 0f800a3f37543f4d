"""The uav-tour command."""
