"""Looking after a library: its status, checks, backups and installation."""
