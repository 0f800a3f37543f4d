"""Where pictures were taken from: their own tags, or a table of them."""
