"""Finds a book's title, its people and its imprint on its first pages."""
