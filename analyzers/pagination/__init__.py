"""Page numbers: how they are written, where they are printed, and the runs that they form."""
