"""Measures search and reading against transcriptions."""
