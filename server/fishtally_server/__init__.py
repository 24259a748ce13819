"""The Fishtally server, console and command line. Its Python names are internal."""
