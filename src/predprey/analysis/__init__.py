"""The exact analyses: a module for each method."""
