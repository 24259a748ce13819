"""Weirs: counts, run projection, mark-recapture, and age and length."""
