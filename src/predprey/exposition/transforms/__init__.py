"""The prose on changes of variables."""
