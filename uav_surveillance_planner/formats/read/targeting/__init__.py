"""What the features of a map file mean as targets: their properties, their lines and their areas."""
