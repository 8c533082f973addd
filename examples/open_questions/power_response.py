"""Leslie-Gower with the response q x^p/(x^p + a^p), for p = 2, 3, 5 and 15."""

from itertools import groupby

import sympy as sp

import predprey as pp

for p in (2, 3, 5, 15):
    model = pp.rescale(pp.models.leslie_gower_power(p), polynomial=False).model
    (u, v), C = model.states, sp.Symbol("C")

    # Descartes' rule, whichever sign the coefficient 1 - Q has.
    polynomial = sp.Poly(sp.numer(sp.factor(model.field[0].subs(v, u + C) / u)), u)
    patterns = (
        [sp.sign(c.subs({"A": 1, "C": 1, "Q": Q})) for c in polynomial.coeffs()]
        for Q in (sp.S.Half, 2)
    )
    print(f"p = {p}: the equilibria are the roots of {polynomial.as_expr()}")
    print(
        f"proved: at most {max(len(list(groupby(signs))) - 1 for signs in patterns)} are positive"
    )
    sample = model.at(A=sp.Rational(1, 20) ** p, C="1/10", Q="1/2", S=1)
    print("proved:", *(e.kind for e in pp.equilibria(sample) if e.positive), sep=" | ")

    print("proved: Hopf at S =", sp.factor(pp.hopf_surface(model).chart["S"]))
    takens = pp.bifurcation_set(model, "bogdanov-takens")
    print("proved: Bogdanov-Takens at", dict(takens.chart))
    b = pp.normal_form(model, takens).coefficients["b"]
    print("b is never zero there:", pp.prove(model, sp.Ne(b, 0), given=takens).verdict)
    for chart in pp.bifurcation_set(model, "degenerate bogdanov-takens").charts:
        form = pp.normal_form(model, chart)
        print(f"proved: {form.type} type of codimension {form.codimension} at A = {chart['A']}")
    print()
