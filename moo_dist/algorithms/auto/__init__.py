"""`auto`, the optimiser for a problem of which nothing is known, and its parts."""
