"""What the refusals and warnings of every stage of planning have in common."""
