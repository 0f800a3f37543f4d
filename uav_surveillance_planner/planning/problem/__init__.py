"""A mission restated for the kernels, and the questions that any method may ask of it."""
