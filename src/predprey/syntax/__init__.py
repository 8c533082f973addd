"""Names, text to syntax trees, and the limits on input."""
