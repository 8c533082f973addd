"""Where the equilibria change with the parameters, and how."""
