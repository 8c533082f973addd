"""The prose on blow-ups and infinity."""
