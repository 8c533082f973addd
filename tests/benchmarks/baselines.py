"""The peers: what plain sympy and scipy take for the same jobs, written as a careful user would."""

import numpy as np
import scipy
import sympy as sp

STATES = sp.symbols("x y")

# The three models, each with the point at which its equilibria are classified.
CASES = {
    "bazykin-2": (
        ("x - x*y/(1 + a*x) - e*x**2", "-g*y + x*y/(1 + a*x) - d*y**2"),
        {"a": "3/10", "e": "1/100", "g": "1", "d": "3/10"},
    ),
    "leslie-gower-holling3": (
        ("x*(1 - x) - q*x**2*y/(x**2 + a)", "s*y*(1 - y/(x + c))"),
        {"a": "1/125", "c": "11/25", "q": "301/1000", "s": "1/10"},
    ),
    "leslie-gower-holling4": (
        ("x*(1 - x) - q*x*y/(x**2 + b*x + a)", "s*y*(1 - y/(x + c))"),
        {"a": "1/10", "b": "1/10", "c": "1/4", "q": "27/100", "s": "1/5"},
    ),
}


def _prepare(equations, values=None):
    """The Jacobian, the two nullclines off the axes, and their resultant in y."""
    field = sp.Matrix(sp.sympify(list(equations)))
    if values:
        field = field.subs({sp.Symbol(name): sp.Rational(v) for name, v in values.items()})
    f, g = (
        sp.cancel(rate / state).as_numer_denom()[0]
        for rate, state in zip(field, STATES, strict=True)
    )
    return field.jacobian(STATES), g, sp.resultant(f, g, STATES[1])


def surfaces(equations):
    """The irreducible candidates for the saddle-node and Hopf surfaces, spurious ones included."""
    x, y = STATES
    jacobian, nullcline, eliminant = _prepare(equations)
    trace = sp.cancel(jacobian.trace()).as_numer_denom()[0]
    hopf = sp.resultant(eliminant, sp.resultant(nullcline, trace, y), x)
    return [[f for f, _ in sp.factor_list(p)[1]] for p in (sp.discriminant(eliminant, x), hopf)]


def equilibria(equations, values):
    """The positive equilibria in floating point, each with its eigenvalues."""
    x, y = STATES
    jacobian, nullcline, eliminant = _prepare(equations, values)
    (height,) = sp.solve(nullcline, y)
    points = [(u, height.subs(x, u)) for u in (r.evalf(30) for r in sp.real_roots(eliminant))]
    return [
        (float(u), float(v), np.linalg.eigvals(np.array(jacobian.subs({x: u, y: v}), dtype=float)))
        for u, v in points
        if u > 0 and v > 0
    ]


def orbit(field, start, end, tolerance=1e-10):
    """The last state by scipy's DOP853, whose absolute tolerance is a hundredth of the relative."""
    rates = sp.lambdify(STATES, list(field), "math")
    options = {"rtol": tolerance, "atol": tolerance / 100}
    run = scipy.integrate.solve_ivp(lambda _, z: rates(*z), (0, end), start, "DOP853", **options)
    return run.y[:, -1]
