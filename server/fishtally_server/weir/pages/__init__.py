"""A weir project's pages in the console."""
