"""A planar field near one point: its series, normal forms and sectors."""
