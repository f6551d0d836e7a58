"""Sub-word shape codes, from ink and from typed words."""
