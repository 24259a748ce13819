"""A module for each page, or few pages, with its `ROUTES`."""
