"""Tells what kind of file holds some targets or zones, unpacks it, and hands it to its reader."""
