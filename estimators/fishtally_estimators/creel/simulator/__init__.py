"""A simulated fishery whose truth is known, and a clerk who surveys it."""
