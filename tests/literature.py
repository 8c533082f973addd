"""Planar models of the kinds found in the literature. None is in the catalogue."""

import predprey as pp

LOGISTIC = "r*x*(1 - x/K)"

EQUATIONS = {
    "strong-allee": ("r*x*(1 - x/K)*(x - m) - a*x*y", "y*(b*x - d)"),
    "allee-holling2": ("r*x*(1 - x/K)*(x - m) - a*x*y/(x + h)", "y*(b*x/(x + h) - d)"),
    "weak-allee": ("r*x*(1 - x/K)*x/(x + m) - a*x*y", "y*(b*x - d)"),
    "additive-allee": ("x*(r*(1 - x/K) - m/(x + b)) - a*x*y", "y*(e*x - d)"),
    "predator-allee": (f"{LOGISTIC} - a*x*y", "y*(b*x*y/(y + m) - d)"),
    "allee-leslie": ("r*x*(1 - x/K)*(x - m) - a*x*y", "s*y*(1 - y/(n*x))"),
    "fear": ("r*x/(1 + k*y) - d*x - a*x**2 - p*x*y", "y*(c*x - m)"),
    "fear-holling2": ("r*x/(1 + k*y) - d*x - a*x**2 - p*x*y/(1 + q*x)", "y*(c*x/(1 + q*x) - m)"),
    "fear-leslie": (f"{LOGISTIC}/(1 + k*y) - a*x*y", "s*y*(1 - y/(n*x + c))"),
    "cooperation": (f"{LOGISTIC} - (b + a*y)*x*y", "e*(b + a*y)*x*y - m*y"),
    "cooperation-holling2": (
        f"{LOGISTIC} - (b + a*y)*x*y/(1 + h*(b + a*y)*x)",
        "e*(b + a*y)*x*y/(1 + h*(b + a*y)*x) - m*y",
    ),
    "cooperation-fear": (f"{LOGISTIC}/(1 + k*y) - (b + a*y)*x*y", "e*(b + a*y)*x*y - m*y"),
    "cooperation-allee": ("r*x*(1 - x/K)*(x - l) - (b + a*y)*x*y", "e*(b + a*y)*x*y - m*y"),
    "prey-harvest": (f"{LOGISTIC} - a*x*y - h", "y*(b*x - d)"),
    "predator-harvest": (f"{LOGISTIC} - a*x*y/(x + m)", "y*(b*x/(x + m) - d) - h"),
    "leslie-harvest": (f"{LOGISTIC} - a*x*y - h", "s*y*(1 - y/(n*x))"),
    "michaelis-harvest": (f"{LOGISTIC} - a*x*y - h*x/(c + x)", "s*y*(1 - y/(n*x))"),
    "michaelis-predator": (f"{LOGISTIC} - a*x*y", "y*(b*x - d) - h*y/(c + y)"),
    "beddington": (f"{LOGISTIC} - a*x*y/(1 + b*x + c*y)", "y*(e*x/(1 + b*x + c*y) - d)"),
    "beddington-leslie": (f"{LOGISTIC} - a*x*y/(1 + b*x + c*y)", "s*y*(1 - y/(n*x))"),
    "beddington-competition": (
        f"{LOGISTIC} - a*x*y/(1 + b*x + c*y)",
        "y*(e*x/(1 + b*x + c*y) - d - f*y)",
    ),
    "crowley-martin": (
        f"{LOGISTIC} - a*x*y/((1 + b*x)*(1 + c*y))",
        "y*(e*x/((1 + b*x)*(1 + c*y)) - d)",
    ),
    "ratio": (f"{LOGISTIC} - a*x*y/(x + m*y)", "y*(e*x/(x + m*y) - d)"),
    "ratio-harvest": (f"{LOGISTIC} - a*x*y/(x + m*y) - h", "y*(e*x/(x + m*y) - d)"),
    "ratio-holling3": (f"{LOGISTIC} - a*x**2*y/(x**2 + m*y**2)", "y*(e*x**2/(x**2 + m*y**2) - d)"),
    "holling-tanner": (f"{LOGISTIC} - k*x*y/(x + d)", "s*y*(1 - h*y/x)"),
    "gause-holling3": (f"{LOGISTIC} - a*x**2*y/(x**2 + b)", "y*(e*x**2/(x**2 + b) - d)"),
    "gause-holling4": (f"{LOGISTIC} - a*x*y/(x**2 + b)", "y*(e*x/(x**2 + b) - d)"),
    "fear-holling4": (f"{LOGISTIC}/(1 + k*y) - a*x*y/(x**2 + b)", "y*(e*x/(x**2 + b) - d)"),
    "allee-fear-harvest": (
        "r*x*(1 - x/K)*(x - m)/(1 + k*y) - a*x*y/(x + h) - q*x/(c + x)",
        "y*(b*x/(x + h) - d)",
    ),
    "competition": ("r*x*(1 - x/K - a*y)", "s*y*(1 - y/L - b*x)"),
    "immigration": (f"{LOGISTIC} - a*x*y + i", "y*(b*x - d) + j"),
    "brusselator": ("a - (b + 1)*x + x**2*y", "b*x - x**2*y"),
}


def model(name):
    return pp.Model(dict(zip("xy", EQUATIONS[name], strict=True)), name=name)
