"""What is worked out once about the zones: where they leave room, and the ways around them."""
