"""Thirty planar models of the kinds in today's literature, none from the catalogue."""

LOGISTIC = "r*x*(1 - x/K)"
ALLEE = f"{LOGISTIC}*(x - m)"
FEARFUL = "r*x/(1 + k*y) - d*x - n*x**2"
LESLIE = "s*y*(1 - y/(n*x))"
MODIFIED_LESLIE = "s*y*(1 - y/(n*x + c))"


def gause(growth, eaten, deaths="u*y"):
    return f"{growth} - {eaten}", f"e*{eaten} - ({deaths})"


MODELS = {
    "allee-holling2": gause(ALLEE, "a*x*y/(x + h)"),
    "allee-leslie": (f"{ALLEE} - a*x*y", MODIFIED_LESLIE),
    "additive-allee": gause(f"{LOGISTIC} - m*x/(x + b)", "a*x*y/(x + h)"),
    "double-allee": gause(f"{ALLEE}/(x + b)", "a*x*y"),
    "predator-allee": (f"{LOGISTIC} - a*x*y", "y*(b*x*y/(y + m) - d)"),
    "fear-holling2": gause(FEARFUL, "a*x*y/(1 + h*x)"),
    "fear-holling4": gause(f"{LOGISTIC}/(1 + k*y)", "a*x*y/(x**2 + b)"),
    "fear-leslie": (f"{LOGISTIC}/(1 + k*y) - a*x*y", MODIFIED_LESLIE),
    "fear-allee": gause(f"{ALLEE}/(1 + k*y)", "a*x*y"),
    "cooperation": gause(LOGISTIC, "(b + a*y)*x*y"),
    "cooperation-holling2": gause(LOGISTIC, "(b + a*y)*x*y/(1 + h*(b + a*y)*x)"),
    "cooperation-fear": gause(f"{LOGISTIC}/(1 + k*y)", "(b + a*y)*x*y"),
    "cooperation-allee": gause(ALLEE, "(b + a*y)*x*y"),
    "predator-harvest": gause(LOGISTIC, "a*x*y/(x + m)", "u*y + h"),
    "leslie-harvest": (f"{LOGISTIC} - a*x*y - h", LESLIE),
    "michaelis-leslie": (f"{LOGISTIC} - a*x*y - h*x/(b + x)", LESLIE),
    "michaelis-predator": gause(LOGISTIC, "a*x*y/(x + m)", "u*y + h*y/(c + y)"),
    "beddington-leslie": (f"{LOGISTIC} - a*x*y/(1 + b*x + c*y)", LESLIE),
    "beddington-competition": gause(LOGISTIC, "a*x*y/(1 + b*x + c*y)", "u*y + f*y**2"),
    "beddington-fear": gause(FEARFUL, "a*x*y/(1 + b*x + c*y)"),
    "crowley-martin": gause(LOGISTIC, "a*x*y/((1 + b*x)*(1 + c*y))"),
    "crowley-martin-leslie": (f"{LOGISTIC} - a*x*y/((1 + b*x)*(1 + f*y))", MODIFIED_LESLIE),
    "ratio-harvest": gause(f"{LOGISTIC} - h", "a*x*y/(x + m*y)"),
    "ratio-allee": gause(ALLEE, "a*x*y/(x + b*y)"),
    "ratio-holling3": gause(LOGISTIC, "a*x**2*y/(x**2 + m*y**2)"),
    "herd": gause(LOGISTIC, "a*sqrt(x)*y/(1 + h*sqrt(x))"),
    "herd-allee": gause(ALLEE, "a*sqrt(x)*y"),
    "herd-fear": gause(FEARFUL, "a*sqrt(x)*y"),
    "herd-michaelis": gause(LOGISTIC, "a*sqrt(x)*y", "u*y + h*y/(c + y)"),
    "allee-fear-michaelis": gause(f"{ALLEE}/(1 + k*y) - q*x/(c + x)", "a*x*y/(x + h)"),
}
