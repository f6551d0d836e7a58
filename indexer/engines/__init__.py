"""Inverted indexes over lines' terms."""
