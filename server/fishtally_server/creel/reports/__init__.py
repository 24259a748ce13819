"""Creel estimates and schedules as documents, for the console and for PDFs."""
