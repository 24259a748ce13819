"""Results as blocks, for the console, the PDFs and the command line alike."""
