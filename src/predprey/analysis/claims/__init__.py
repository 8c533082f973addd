"""Deciding a user's claim for all admissible parameters."""
