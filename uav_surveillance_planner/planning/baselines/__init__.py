"""The paper's method and its greedy baseline: sample poses, weigh a graph, solve it."""
