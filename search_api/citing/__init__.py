"""From a place on a page to a footnote: quotations, references, collections and their downloads."""
