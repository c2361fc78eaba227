"""One immutable value holding a whole run, and the operations on it."""
