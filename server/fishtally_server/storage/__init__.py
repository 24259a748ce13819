"""The database: each project's append-only log, and the current records that follow from it."""
