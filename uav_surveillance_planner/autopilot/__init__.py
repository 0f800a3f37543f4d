"""Plans as autopilot missions: building, checking, files and upload."""
