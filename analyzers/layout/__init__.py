"""Regions of a page and the order in which its lines are read."""
