"""From the equations of a paper to a derivation in LaTeX: the Holling-Tanner model."""

import predprey as pp

model = pp.Model(
    """
    x' = r*x*(1 - x/K) - k*x*y/(x + d)
    y' = s*y*(1 - h*y/x)
    """,
    name="The Holling-Tanner model",
)

scaling = pp.rescale(model, states={"x": "K", "y": "K/h"}, time="1/r")
print(scaling)
print(pp.count_equilibria(scaling.model))
print(pp.hopf_surface(scaling.model))

report = pp.analyze(model)
report.derivation.verify()
print("Wrote", report.save("holling-tanner.tex"))
