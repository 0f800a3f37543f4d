"""What routes cost: their legs and ends, their clock, the round of a replan, and the one objective."""
