"""What the sections of espinosa2017 share."""

SCALES = {"x": "a*u/d", "y": "a*v/b"}
TAKENS, DEGENERATE = "bogdanov-takens", "degenerate bogdanov-takens"
