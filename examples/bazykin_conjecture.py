"""Derive the degenerate Bogdanov-Takens points of Bazykin's model II, and prove their type."""

import predprey as pp

model = pp.rescale(pp.models.bazykin_2(), polynomial=False).model

family = pp.bifurcation_set(model, "degenerate bogdanov-takens")
print(dict(family.chart), "where", family.chart.conditions)
form = pp.normal_form(model, family)
print(form.type, "type of codimension", form.codimension, "throughout")

whole = pp.bifurcation_set(model, "bogdanov-takens")
print(pp.prove(model, pp.normal_form(model, whole).coefficients["b"] < 0, given=whole).verdict)
