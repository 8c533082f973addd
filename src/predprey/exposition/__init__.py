"""All prose. It words what the analyses found, and computes nothing."""
