"""The refuge that saturates in the predators: it can be bistable, but never oscillates."""

import predprey as pp

model = pp.rescale(pp.models.refuge_7(), polynomial=False).model
print(model)
refuge = pp.papers.about(model)

print(pp.certify(model, dulac="1/(u*v)"))
print(refuge.always("trace < 0", "count <= 3", "count >= 1 iff C < 1"))
print(refuge.point(1, 0).given("C >= 1").always("globally stable"))
print(refuge.given("beta <= 1", "C < 1").always("count == 1", "globally stable"))
print(refuge.given("count == 3").always("A > 1", "C < beta - 1"))

bistable = model.at(A=4, B=1, C="1/16", beta="7/4")
print("proved:", *(f"{e.point} {e.kind}" for e in pp.equilibria(bistable) if e.positive), sep=" | ")
print(pp.saddle_node_surface(model))
cusp = pp.bifurcation_set(model, "cusp").chart
print("proved: cusps at", dict(cusp), "where", cusp.conditions)
