"""Keyword spotting: where a word is in a line's posteriors and shapes, and how probably."""
