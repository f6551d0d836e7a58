"""Transcriptions that people already have: ALTO, PAGE XML and hOCR."""
