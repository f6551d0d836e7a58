"""From a parsed query to its matches on lines."""
