"""What the page's forms ask for, and what they say is wrong."""
