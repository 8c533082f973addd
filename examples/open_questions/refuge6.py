"""The sigmoid refuge, the only one that oscillates: its local bifurcations, all proved."""

import sympy as sp

import predprey as pp

model = pp.rescale(pp.models.refuge_6(), polynomial=False).model
u, m = sp.symbols("u m")
print(model)

print("\nEquilibria")
print(pp.prove(model, "count <= 3"))
print(pp.prove(model, "27*m**2 > 64 and 27*C**2 < 1", given="count >= 2"))
print(pp.prove(model, "trace < 0", given="u >= 1 or k*m <= 1"))

print("\nHopf points")
hopf = pp.hopf_surface(model)
print(dict(hopf.chart), "where", hopf.chart.conditions)
l1, l2 = pp.normal_form(model, hopf, 2).coefficients.values()
N1, N2 = (max(sp.numer(value).args, key=sp.count_ops) for value in (l1, l2))
print(f"l1 is {l1 / N1}\n  times N1 = {N1}")

# On the Bautin set N1 = 0, so N2 may be replaced by its remainder, which is linear in m.
bautin = pp.bifurcation_set(model, "bautin")
remainder = sp.Poly(N2, m).rem(sp.Poly(N1, m)).as_expr().factor()
print("l2 is never zero:", pp.prove(model, sp.Ne(remainder, 0), given=bautin).verdict)

# That set is connected. N1 is quadratic in m, and rises through each zero, so the set is a graph
# over u. It lies over one interval, and over all of it, as N1 changes sign across the range of m.
start, end = N1.subs(m, 0), N1.subs(m, (u**2 + 1) ** 2 / (2 * u))
facts = (
    pp.papers.about(model).anywhere.given("3*u**2 > 1", "u < 1").always(start.diff(u) > 0, end > 0)
)
graph = pp.prove(model, [N1.diff(m) > 0, "3*u**2 > 1", "u < 1", start < 0], given=bautin)
print("the Bautin set is connected:", graph.verdict, facts.verdict)
[point] = pp.bifurcation_points(model.at(B=1, m=1), "bautin")
sign = sp.sign(pp.normal_form(model.at(B=1, m=1), point).coefficients["l2"].evalf(30))
print(f"so l2 has everywhere the sign {sign} that it has here: {point}")

print("\nBogdanov-Takens points")
takens = pp.bifurcation_set(model, "bogdanov-takens")
print(dict(takens.chart), "where", takens.chart.conditions)
print(pp.normal_form(model, takens))

# With alpha = sqrt(3) the triple point is rational. Then B = sqrt(3)*p.
print("\nThe triple point")
rational = pp.models.refuge_6().at(alpha="sqrt(3)", r=1, q=1)
triple = pp.bifurcation_set(rational, "degenerate bogdanov-takens")
form = pp.normal_form(rational, triple)
print(dict(triple.chart), dict(form.coefficients))
for case in form.cases:
    print(f"{case.type} type of codimension {case.codimension} if {case.condition}")
print("the parameters unfold those of codimension 3:", form.unfolds)
