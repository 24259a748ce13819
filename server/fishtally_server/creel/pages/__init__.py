"""The console's pages for creel surveys."""
