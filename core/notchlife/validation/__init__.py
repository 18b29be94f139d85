"""Our results beside the papers' and beside published tests, one module for each source."""
