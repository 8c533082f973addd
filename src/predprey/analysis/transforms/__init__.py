"""Changes of states, parameters and time, and where each is valid."""
