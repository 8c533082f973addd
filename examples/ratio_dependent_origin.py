"""A ratio-dependent model is undefined at the origin. Blow it up, for all parameters at once."""

import predprey as pp

model = pp.Model({"x": "x*(1 - x) - a*x*y/(x + y)", "y": "y*(b*x/(x + y) - d)"})
print(pp.blow_up(model, (0, 0)))
print(pp.blow_up(model.at(a="7/5", b="1/2", d="1/4"), (0, 0)).domain_sectors)
