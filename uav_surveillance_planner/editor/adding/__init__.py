"""What is shared in adding files to the mission: where they wait, how they are tried, and what is shown of them."""
