"""The prose on a user's claim."""
