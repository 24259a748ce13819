"""Escapement indices on the server: peaks, the yearly round, pages and reports."""
