"""The refusals of routes that the search could not fit within their limits or their clock, with what would fit."""
