"""The library's truth, in SQLite or PostgreSQL. All of the catalogue's SQL is in this package."""
