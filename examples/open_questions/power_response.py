"""Leslie-Gower with the response q x^p/(x^p + a^p), for p = 2, 3, 5 and 15."""

from itertools import groupby, product

import sympy as sp

import predprey as pp

u, v, A, C = sp.symbols("u v A C")
THREE = {2: (16, "3/20"), 3: (16, "1/8"), 5: (20, "1/10"), 15: (20, "1/10")}  # K/a and C


def sign_changes(polynomial, Q):
    signs = [sp.sign(c.subs({"A": 1, "C": 1, "Q": Q})) for c in polynomial.coeffs()]
    return len(list(groupby(signs))) - 1


def admissible(chart, points):
    return (at for at in points if all(condition.subs(at) for condition in chart.conditions))


for p, (ratio, food) in THREE.items():
    model = pp.rescale(pp.models.leslie_gower_power(p), polynomial=False).model

    # Descartes' rule. Only the coefficient 1 - Q can take either sign.
    polynomial = sp.Poly(sp.numer(sp.factor(model.field[0].subs(v, u + C) / u)), u)
    print(f"p = {p}: the equilibria are the roots of {polynomial.as_expr()}")
    print(
        "proved: at most",
        max(sign_changes(polynomial, Q) for Q in (sp.S.Half, 1, 2)),
        "are positive",
    )
    sample = model.at(A=sp.Rational(1, ratio**p), C=food, Q="1/2", S=1)
    print("proved:", " | ".join(e.kind for e in pp.equilibria(sample) if e.positive))

    hopf = pp.hopf_surface(model).chart
    print("proved: Hopf at S =", hopf["S"])
    l1 = pp.normal_form(model, hopf).coefficients["l1"]
    sizes = [sp.Rational(1, n) for n in (4, 16, 64)]
    grid = [{u: h, A: share * h**p / p, C: c * h} for h, share, c in product(sizes, repeat=3)]
    grid += [{**at, C: 16 * at[C]} for at in grid]
    print(
        "proved: l1 takes the signs",
        sorted({sp.sign(l1.subs(at)) for at in admissible(hopf, grid)}),
    )

    takens = pp.bifurcation_set(model, "bogdanov-takens").chart
    print("proved: Bogdanov-Takens at", dict(takens))
    triple = pp.bifurcation_set(model, "degenerate bogdanov-takens").charts[0]
    form = pp.normal_form(model, triple)
    print(f"proved: {form.type} type of codimension {form.codimension} all along A = {triple['A']}")

    # The other degeneracy, b = 0, has no rational chart beyond p = 2. Take one point of it.
    h = sp.Rational(1, 4)
    b = sp.numer(pp.normal_form(model, takens).coefficients["b"]).subs(u, h)
    for at in admissible(takens, ({u: h, C: root} for root in sp.roots(b, C))):
        values = {C: at[C], **{name: sp.radsimp(takens[name].subs(at)) for name in "AQS"}}
        form = pp.normal_form(model, (h, h + at[C]), at=values)
        print(f"proved: {form.type} type of codimension {form.codimension} at u = {h}, C = {at[C]}")
    print()
