"""Minimum cuts in the paper's graphs, one implementation a file."""
