"""Record types, their checks, merge rules and sync messages. Internal to Fishtally."""
