"""The review of what was brought back from real flights: their logs, or their pictures."""
