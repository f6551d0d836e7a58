"""Folding, words, stems and roots, shared by index and query."""
