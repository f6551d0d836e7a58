"""The library's truth, in SQLite. All of the catalogue's SQL is in this package."""
