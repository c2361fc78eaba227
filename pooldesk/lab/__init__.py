"""The bench: wells, plates, volumes, transfers, readings and pool calls."""
