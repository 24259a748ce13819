"""The two calls that phones make."""
