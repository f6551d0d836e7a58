"""Near-duplicate lines, the passages that they form, and the review of them."""
