"""Keeps a fleet's aircraft apart: by heights, by dividing the ground, or by leaving some idle."""
