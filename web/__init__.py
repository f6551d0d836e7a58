"""The reading room: Jinja2 pages and static files."""
