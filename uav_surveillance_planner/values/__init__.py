"""The frozen, checked values that every other folder passes round, and the errors that refuse them."""
