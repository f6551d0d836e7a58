"""Documents that are printed concordances: reading them, and listing their entries."""
