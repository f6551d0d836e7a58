"""Files of every supported kind, as numbered pages."""
