"""The JSON API, the IIIF services, and who may use them."""
