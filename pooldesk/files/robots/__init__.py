"""Worklists and protocols for liquid handlers, all made from the one transfer list."""
