"""A Markov chain of routes: its state, the edits that operators are made of, and the refining of its stops."""
