"""Running the server as a process: its address, certificates and logs."""
