"""What keeps a mission safe: its file, its unsaved draft, its versions, and the merging of changes to them."""
