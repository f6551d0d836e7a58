"""From a scan to its text lines."""
