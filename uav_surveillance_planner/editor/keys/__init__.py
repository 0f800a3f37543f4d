"""The table of a mission's keys as the editor uses it: finds a key's row, and reads what is typed for it."""
