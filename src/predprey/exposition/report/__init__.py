"""The sentences of a report. `report` sits above this package, and calls it with plain data."""
