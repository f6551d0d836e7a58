"""Printed concordances and word indexes, read into entries."""
