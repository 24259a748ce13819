"""The supervisors' console: server-rendered pages that every kind of survey shares."""
