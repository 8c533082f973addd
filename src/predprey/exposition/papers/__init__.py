"""The sentences about a paper's claims. `papers` sits above this, and calls it with plain data."""
