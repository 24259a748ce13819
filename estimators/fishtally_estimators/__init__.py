"""Statistics and randomized schedules for fisheries surveys."""
