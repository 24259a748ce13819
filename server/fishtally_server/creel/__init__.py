"""Creel surveys on the server: schedule, estimates, pages and reports."""
