"""Books that libraries publish by IIIF."""
