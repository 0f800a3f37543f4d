"""What the commands share: their arguments, and how they talk to the user."""
