"""The mathematics: matrices, checks, constructions, search and decoding."""
