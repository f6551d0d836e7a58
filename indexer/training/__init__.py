"""The recipes behind every shipped weight."""
