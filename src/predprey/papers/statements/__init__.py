"""Statements about a model: their language, what they range over, and how each is decided."""
