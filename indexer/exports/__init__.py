"""Documents in other formats, with corrections applied."""
