"""Keeps a fleet's aircraft apart: by their heights, or by dividing the ground."""
