"""Models whose cycles and connections are known from independent Runge-Kutta computations."""

import numpy as np
import sympy as sp
from scipy.integrate import solve_ivp

import predprey as pp

ROSENZWEIG = pp.Model({"x": "x*(1 - x/K) - x*y/(1 + x)", "y": "y*(x/(1 + x) - 1/2)"})
COMPETITION = pp.Model({"u": "u - u*v/(1 + a*u)", "v": "-v + u*v/(1 + a*u) - d*v**2"})
BAZYKIN_1 = pp.Model({"u": "u - u*v - e*u**2", "v": "-g*v + u*v**2/(n + v)"})
BAZYKIN_2 = pp.Model({"u": "u - u*v/(1 + a*u) - e*u**2", "v": "-g*v + u*v/(1 + a*u) - d*v**2"})
HOLLING_3 = pp.Model({"u": "u*(1 - u) - Q*u**2*v/(u**2 + A)", "v": "S*v*(1 - v/(u + C))"})
HOLLING_4 = pp.Model({"u": "u*(1 - u) - Q*u*v/(u**2 + B*u + A)", "v": "S*v*(1 - v/(u + C))"})
IVLEV = pp.Model({"x": "x*(1 - x/K) - y*(1 - exp(-x))", "y": "y*(1 - exp(-x) - 1/3)"})


def radial(growth, **options):
    """r' = r·growth(s) with s = r², θ' = 1. At a zero s, the exponent is 4π s growth'(s)."""
    g = f"({growth})".replace("s", "(x**2 + y**2)")
    return pp.Model({"x": f"x*{g} - y", "y": f"y*{g} + x"}, domain="plane", **options)


def runge_kutta(model, start, end, **options):
    rates = sp.lambdify([model.states], list(model.field))
    start, options = np.array(start, float), {"method": "DOP853", **options}
    return solve_ivp(lambda t, z: rates(z), (0, end), start, rtol=1e-12, atol=1e-14, **options)
