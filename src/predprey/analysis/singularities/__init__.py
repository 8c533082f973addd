"""Degenerate points, poles and infinity, by blowing up."""
