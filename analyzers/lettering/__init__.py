"""Reads what is lettered rather than set as text: covers, title pages, mastheads and calligraphic headings."""
