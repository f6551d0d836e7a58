"""Weighs letter probabilities and shapes together, into one calibrated probability."""
