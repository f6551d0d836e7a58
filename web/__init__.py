"""The site: Jinja2 pages and static files."""
