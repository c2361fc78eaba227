"""Widgets that know nothing of the run that they show."""
