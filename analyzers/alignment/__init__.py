"""Laying a typed text, with no line or page breaks, over the lines that were read."""
