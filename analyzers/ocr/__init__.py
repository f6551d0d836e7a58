"""From a line's picture to its letters."""
