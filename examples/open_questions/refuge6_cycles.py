"""The sigmoid refuge: its homoclinic curves and its two limit cycles, numerically."""

import predprey as pp

model = pp.rescale(pp.models.refuge_6(), polynomial=False).model.at(B=1)

print(pp.limit_cycles(model.at(m=1, C="84/205", k="23/5")))

found = pp.continuation(model.at(m="5/3"), {"C": (0.15, 0.175), "k": (0.6, 2.4)})
print(found)
for curve in found.curves:
    if curve.kind == "homoclinic":
        print(*curve.at(C="1/6"), sep="\n")
