"""Time limits, the table of efforts, and the one way to run another process."""
