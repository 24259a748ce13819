"""Imports and exports of whole projects. A kind of survey declares its part in `contract`."""
