"""The sizes beyond which input is refused. Each is far above what a published model needs."""

MAX_BYTES = 1_000_000  # of a model's text, or of its file
MAX_SBML_BYTES = 10_000_000  # annotations make SBML some hundred times longer
MAX_LINES = 10_000
MAX_NAME = 100  # characters
MAX_NESTING = 60  # of brackets
MAX_DEPTH = 150  # of a syntax tree, with its definitions written out
MAX_NODES = 20_000  # numbers, names and operations of a model, with its definitions written out
MAX_TERMS = 1_000_000  # of a numerator or denominator, were it multiplied out
MAX_EXPONENT = 200  # and the degree of a right-hand side
MAX_DIGITS = 2000  # of a number as it is typed
MAX_BITS = 14_000  # of a computed numerator or denominator; Python prints no more than 4300 digits
MAX_RADICALS = 64  # the product of the indices of a model's different roots of numbers
MAX_PARAMETERS = 200
MAX_STATES = 50
MAX_POPULATIONS = 18  # whose absences, in every combination, an exact analysis goes through

MAX_ORBIT_STEPS = 5_000_000  # of an orbit that is not given the times to return
MAX_ORBIT_NUMBERS = 10_000_000  # that such an orbit keeps; beyond them its rows are thinned out
MAX_TIMES = 20_000_000  # at which the states of an orbit are asked for
MAX_STARTS = 10_000  # of the orbits in one picture
MAX_SWEEP_POINTS = 1_000_000
MAX_CELLS = 1024**2  # of the grid of a pattern
