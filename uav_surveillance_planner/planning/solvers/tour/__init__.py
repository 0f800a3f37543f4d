"""The default method: annealed search over orders with continuous poses."""
