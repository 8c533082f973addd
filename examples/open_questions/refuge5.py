"""The saturating refuge in all four parameters: it never oscillates."""

import predprey as pp

model = pp.rescale(pp.models.refuge_5(), polynomial=False).model
print(model)
refuge = pp.papers.about(model).let(T="(1 + A - M)/(1 + A) - C")

print(refuge.always("count == 1 iff T > 0", "count <= 1", "sink", "no cycles"))
print(refuge.given("T > 0").always("globally stable"))
print(refuge.point(1, 0).given("T <= 0").always("globally stable"))
print(pp.bifurcation_set(model, "transcritical"))
