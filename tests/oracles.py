"""Independent methods that the tests take their expected values from."""

import functools
import itertools
import random
import re

import numpy as np
import sympy as sp

import predprey as pp


def formula(text):
    """A test's own formula, with every name a plain Symbol."""
    names = set(re.findall(r"[A-Za-z_]\w*", text)) - {"sqrt", "log", "exp"}
    text = re.sub(r"\blambda\b", "lambda_", text)
    table = {name: sp.Symbol(name) for name in names} | {"lambda_": sp.Symbol("lambda")}
    return sp.sympify(text, locals=table, rational=True)


def same(a, b):
    """Whether two rational expressions or matrices are identical."""
    a, b = (formula(e) if isinstance(e, str) else sp.sympify(e) for e in (a, b))
    if isinstance(a, sp.MatrixBase | sp.Tuple):
        return len(a) == len(b) and all(map(same, a, b))
    return sp.cancel(sp.together(a - b)) == 0


def proportional(a, b):
    """Whether two polynomials differ by a non-zero number."""
    ratio = sp.cancel(a / (formula(b) if isinstance(b, str) else b))
    return ratio.is_number and ratio != 0


def by_symbol(values):
    return {
        sp.Symbol(name): sp.Rational(v) if isinstance(v, str) else v for name, v in values.items()
    }


@functools.cache
def _close(value):
    return value if sp.S(value).is_Rational else sp.N(value, 70)


def holds(condition, values):
    """A sympy Boolean at exact values, where a difference below 1e-40 counts as zero."""
    if isinstance(condition, sp.And | sp.Or):
        parts = (holds(part, values) for part in condition.args)
        return all(parts) if isinstance(condition, sp.And) else any(parts)
    if not getattr(condition, "is_Relational", False):
        return bool(condition)
    numbers = {s: _close(v) for s, v in by_symbol(values).items()}
    difference = sp.N(condition.lhs.xreplace(numbers) - condition.rhs.xreplace(numbers), 60)
    if not difference.is_finite:
        return False
    return bool(sp.Rel(0 if abs(difference) < 1e-40 else difference, 0, condition.rel_op))


def random_points(model, count, seed=0):
    """Admissible values. Half are very small fractions, which often land on bifurcation sets."""
    chooser, found = random.Random(seed), []
    while len(found) < count:
        values = {}
        for p in model.parameters:
            top, bottom = (3, 3) if len(found) % 2 else (9, 30)
            value = sp.Rational(chooser.randint(1, top), chooser.randint(1, bottom))
            values[p.name] = value * chooser.choice((1, -1)) if p in model.real else value
        if all(holds(a, values) for a in model.assumptions):
            found.append(values)
    return found


@np.errstate(all="ignore")
def numerical_equilibria(model):
    """Hyperbolic positive equilibria and their kinds, by Newton's method from a grid of starts."""
    field = sp.lambdify([model.states], list(model.field), "numpy", docstring_limit=0)

    def linearised(points):
        """The rates and the Jacobians at rows of points, by complex steps."""
        moved = points.T[:, None] + 1e-100j * np.eye(2)[:, :, None]
        values = np.array([rate + 0 * moved[0] for rate in field(moved)])
        return values[:, 0].real.T, values.imag.transpose(2, 0, 1) * 1e100

    points = np.array(list(itertools.product(np.geomspace(0.01, 30, 9), repeat=2)))
    for _ in range(50):
        rates, matrices = linearised(points)
        (a, b), (c, d) = matrices.transpose(1, 2, 0)
        f, g = rates.T
        steps = np.array([d * f - b * g, a * g - c * f]).T / (a * d - b * c)[:, None]
        points = np.maximum(points - steps, points / 10)
    found = {}
    settled = (abs(steps).max(axis=1) < 1e-10) & (points.min(axis=1) > 1e-4)
    for point, matrix in zip(points[settled], matrices[settled], strict=True):
        trace, det, size = np.trace(matrix), np.linalg.det(matrix), np.abs(matrix).max()
        if min(abs(det), trace**2, abs(trace**2 - 4 * det)) > 1e-5 * size**2:
            shape = "focus" if trace**2 < 4 * det else "node"
            kind = "saddle" if det < 0 else f"{'un' * int(trace > 0)}stable {shape}"
            found[tuple(point.round(7))] = kind
    return found


def predicted(families, values):
    """The points and kinds that the families claim at given parameters."""
    found = {}
    for family in (f for f in families if f.curve is None):
        polynomial = sp.Poly(family.polynomial.xreplace(by_symbol(values)), family.root)
        present = False
        for value in set(polynomial.real_roots()) if polynomial.degree() > 0 else ():
            here = {**values, family.root.name: value}
            kinds = [kind for kind, condition in family.cases.items() if holds(condition, here)]
            assert len(kinds) <= 1, f"the cases {kinds} overlap at {here}"
            if kinds:
                present = True
                found[rounded(c.xreplace(by_symbol(here)) for c in family.point)] = kinds[0]
        assert present == holds(family.exists_if, values), f"exists_if is wrong at {values}"
    return found


def rounded(point):
    return tuple(round(float(sp.N(c, 30)), 9) + 0.0 for c in point)


def check_against_points(model, points, timeout=None):
    """Hold every statement made with free parameters against the analysis at each point."""
    families, counts = (f(model, timeout=timeout) for f in (pp.equilibria, pp.count_equilibria))
    folds, hopfs = pp.saddle_node_surface(model), pp.hopf_surface(model)
    assert timeout or families.complete or "may share" in families.reason
    vague = {"centre or focus", "degenerate"}
    for values in [*points, *(case.witness for case in counts if case.witness)]:
        if not all(v.is_Rational for v in values.values()):
            continue
        fixed = model.at(values)
        exact = pp.equilibria(fixed)
        inside = [e for e in exact if e.positive]
        count = sp.oo if any(e.curve is not None for e in inside) else len(inside)
        claimed = [case.count for case in counts if holds(case.condition, values)]
        assert claimed == [count] or (not claimed and not counts.complete), (values, claimed, count)
        kinds = {rounded(e.point): e.kind for e in exact if e.curve is None}
        if families.evidence == "exact" and count != sp.oo:
            stated = predicted(families, values)
            assert stated.keys() == kinds.keys(), values
            assert all(stated[p] in (kind, *vague) for p, kind in kinds.items()), (
                values,
                stated,
                kinds,
            )
        for point, kind in numerical_equilibria(fixed).items():
            assert [k for p, k in kinds.items() if np.allclose(p, point, atol=1e-6)] == [kind], (
                values
            )
        isolated = [e for e in inside if e.curve is None]
        if folds.evidence == "exact" and any(e.det == 0 for e in isolated):
            assert folds.polynomial.xreplace(by_symbol(values)) == 0, values
        if hopfs.evidence == "exact" and any(e.trace == 0 and e.det > 0 for e in isolated):
            assert hopfs.polynomial.xreplace(by_symbol(values)) == 0, values
