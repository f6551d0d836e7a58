"""Queries in, hits out: parsing, candidates, ranking, duplicates, and the HTTP API."""
