"""Where the equilibria are, how many, and of what kind."""
