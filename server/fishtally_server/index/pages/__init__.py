"""The console's pages for an index. Their addresses carry the species, unit and year."""
