"""The library as one person sees it: the shelf, a page, facets and marks."""
