"""Made-up lines and pages, for training and for the samples."""
