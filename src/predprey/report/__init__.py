"""Choosing and ordering the analyses, and writing them up as an article."""
