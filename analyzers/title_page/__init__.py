"""Finds a book's title page, and the title and author on it."""
