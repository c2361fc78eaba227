"""Builds the self-contained app."""
