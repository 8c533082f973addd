"""The calls into FLINT and z3: their cost, their precision, and how they are interrupted."""
