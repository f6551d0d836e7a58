"""Scripts behind the published figures. Run them with `python -m benchmarks`."""
