"""Each verdict on a model, held against simulation and sampling of the user's own equations."""

import itertools
import random
from collections import Counter

import numpy as np
import sympy as sp
from differential import drawing
from differential.simulation import SPANS, Field
from oracles import holds

import predprey as pp
from predprey.analysis.dynamics.theorems import GlobalClaim
from predprey.report.schedule import FAULT

TIMEOUT = 5
STARTS = [(0.61, 0.43), (0.06, 2.1), (3.7, 0.05)]
GRID = list(itertools.product((0.003, 0.11, 0.7, 1.9, 13.0), (0.004, 0.13, 0.9, 2.3, 17.0)))
# Each claim, and its truth at a row of x, y, trace and det, with a margin for rounding.
CLAIMS = {
    "trace < 0": lambda x, y, trace, det, slack: trace < slack,
    "det > 0": lambda x, y, trace, det, slack: det > -slack,
    "x < 1 or det < 0": lambda x, y, trace, det, slack: x < 1 + slack or det < slack,
    "trace < 0 or 1/(x - 1) > 0": lambda x, y, trace, det, slack: trace < slack or x > 1 - slack,
    "x*y <= 1": lambda x, y, trace, det, slack: x * y <= 1 + slack,
}
REGIONS = ["{0} >= 0", "{0} <= 4", "{0} + {1} <= 6", "{0} <= 4 and {1} <= 4"]


class View:
    """A system in which theorems are stated, at one point of the user's parameters."""

    def __init__(self, field, values, states, groups=None):
        """`states` maps each of the user's states to a multiple of a power of the system's."""
        numbers = {sp.Symbol(name): sp.Rational(value) for name, value in values.items()}
        self.field = field
        self.values = {k: g.xreplace(numbers) for k, g in groups.items()} if groups else values
        self.numbers = {sp.Symbol(name): sp.S(value) for name, value in self.values.items()}
        self.old = [states[x.name].xreplace(numbers) for x in field.states]
        self.new = [next(iter(value.free_symbols)) for value in self.old]
        self.inverse = {}
        for x, u, value in zip(field.states, self.new, self.old, strict=True):
            unit, power = value.as_coeff_exponent(u)
            self.inverse[u] = (x / unit) ** (1 / power)

    def claims(self, theorem):
        return holds(theorem.condition, {k.name: v for k, v in self.numbers.items()})

    def own(self, expression):
        """An expression of the system in the user's states."""
        return expression.xreplace(self.numbers).xreplace(self.inverse)

    def point(self, point):
        at = {u: sp.S(c).xreplace(self.numbers) for u, c in zip(self.new, point, strict=True)}
        return np.array([float(value.xreplace(at)) for value in self.old])

    def margin(self, region):
        """The function that is not negative on the region."""
        walls = [self.own(r.gts - r.lts) for r in sp.And.make_args(region)]
        values = self.field.function(walls)
        return lambda point: min(values(*point))


def invariant(view, theorem):
    field, region = view.field, theorem.region
    if isinstance(region, sp.Eq):
        k = view.new.index(region.lhs)
        rates = field.exact.applyfunc(sp.cancel).xreplace({field.states[k]: 0})
        return rates[k] == 0 and not rates.has(sp.nan, sp.zoo)
    margin = view.margin(region)
    inside = [point for point in GRID if margin(point) >= 0]
    for start in (
        sorted(inside, key=lambda point: margin(point) * (1 + point[0]))[:8:2] + inside[-1:]
    ):
        orbit = field.orbit(start, SPANS[0])
        if orbit.reaches_an_axis or min(map(margin, orbit.points[::4])) < -1e-5:
            return False
    return True


def bounded(view, theorem):
    margin = view.margin(theorem.region) if theorem.region is not None else lambda point: 0
    orbits = [view.field.orbit(start, SPANS[0]) for start in STARTS]
    if any(orbit.reaches_an_axis or orbit.escapes for orbit in orbits):
        return False
    return _all(view, lambda orbit: min(map(margin, orbit.tail[::5])) > -0.01)


def permanent(view, theorem):
    return bounded(view, theorem) and _all(
        view, lambda orbit: orbit.logs[-300:].min(axis=1).max() > -12
    )


def no_cycles(view, theorem):
    return _all(view, lambda orbit: not orbit.oscillates, STARTS[:1] + _beside(view))


def cycle(view, theorem):
    rows = view.field.equilibria
    repels = len(rows) <= 1 and all(trace > 0 for _, _, trace, _ in rows)
    return repels and _all(
        view, lambda orbit: orbit.oscillates or orbit.logs.min() < -40, STARTS[:1]
    )


def converges(view, theorem):
    """To one point: a positive one, unless the theorem names another."""
    named = theorem.boundary_point
    if named is not None:
        return not view.field.equilibria and _all(view, lambda o: o.stays_near(view.point(named)))
    if len(rows := view.field.equilibria) > 1:
        return False
    limit = rows[0][:2] if rows else view.field.orbit(STARTS[0], SPANS[-1]).points[-1]
    return min(limit) > 1e-9 and _all(view, lambda orbit: orbit.stays_near(limit))


def unreached(view, theorem):
    point = view.point(theorem.boundary_point)
    direction = 1 if theorem.claim == GlobalClaim.NO_ORBIT_ENDS else -1
    for start in (STARTS[0], (0.2, 0.9)):
        orbit = view.field.orbit(start, SPANS[1], direction)
        close = abs(orbit.points[-1] - point).max() < 1e-6 and max(orbit.logs[-1][point == 0]) < -60
        if close and not orbit.creeps(direction):
            # An orbit that is stopped at the floor may be caught by a saddle that it would pass.
            first = np.argmax(orbit.logs.min(axis=1) < -60)
            if abs(orbit.points[first // 2 :] - point).max() < 1e-3:
                return False
    return True


def _derivatives(view, function):
    """The derivative of a function along the field on a grid, each over the size of its terms."""
    gradient = [
        view.own(function.diff(u)) * view.inverse[u].diff(x)
        for u, x in zip(view.new, view.field.states, strict=True)
    ]
    terms = view.field.function([g * f for g, f in zip(gradient, view.field.exact, strict=True)])
    return [(a + b) / (1e-9 + abs(a) + abs(b)) for a, b in itertools.starmap(terms, GRID)]


def first_integral(view, theorem):
    return theorem.function is None or max(map(abs, _derivatives(view, theorem.function))) < 1e-6


def lyapunov(view, theorem):
    return theorem.function is None or max(_derivatives(view, theorem.function)) < 1e-6


def classical(view, theorem):
    """The sign conditions of Kolmogorov and Gause, from the user's own rates."""
    (x, y), (f, g), name = view.field.states, view.field.exact, theorem.inequality
    response = -f.diff(y)
    functions = {"S": f / x, "W": g / y, "g": (f + y * response) / x, "p": response, "q": g / y}
    value, side = functions[name[0]], 1 if ">" in name else -1
    if "K" in name:
        return True
    if "(" in name:
        near = ((1e-30, 1e-30), (1e-30, 1e-60), (1e-60, 1e-30))
        return all(
            side * value.xreplace({x: sp.Float(a, 99), y: sp.Float(b, 99)}) > 0 for a, b in near
        )
    slope = view.field.function(side * value.diff(y if "_y" in name else x))
    return all(slope(*point) > -1e-12 for point in GRID)


def _beside(view):
    return [(1.02 * x, y) for x, y, _, det in view.field.equilibria if det > 0]


def _all(view, test, starts=STARTS):
    return all(view.field.eventually(start, test) is not False for start in starts)


def _global_theorems(found):
    yield from ((invariant, theorem) for theorem in found.invariant_regions)
    for check in (bounded, permanent, no_cycles, cycle, first_integral, lyapunov):
        yield check, getattr(found, check.__name__)
    yield from ((converges, t) for t in dict.fromkeys((found.globally_stable, *found.extinction)))
    yield from ((unreached, theorem) for theorem in found.connections)
    yield from ((classical, t) for t in (*found.kolmogorov.values(), *found.gause.values()))


def _other_theorems(model, chooser):
    """Those of the analyses that take no roots."""
    region = chooser.choice(REGIONS).format(*model.states)
    yield invariant, pp.certify(model, region=region, timeout=TIMEOUT)
    if chooser.random() < 0.3:
        found = pp.homogeneous_stability(model, timeout=TIMEOUT)
        if found.rectangle.region is not None:
            yield invariant, found.rectangle
        yield from ((converges, theorem) for theorem in (found.lyapunov, found.extinction))
        yield settles, found.upper_and_lower


def settles(view, theorem):
    """To one point, wherever that is."""
    first = view.field.orbit(STARTS[0], SPANS[2])
    return not first.finished or _all(view, lambda orbit: orbit.stays_near(first.points[-1]))


class Trial:
    """One drawn model. `faults` names what was contradicted, and `checked` counts what was not."""

    def __init__(self, seed):
        self.seed, self.faults, self.checked = seed, [], Counter()
        self.model, self.chooser = drawing.model(seed), random.Random(seed)
        points = drawing.parameter_points(self.model, seed)
        fields = ((values, Field(self.model, values)) for values in points)
        self.fields = [(v, f) for v, f in fields if not f.exact.has(sp.zoo, sp.nan)]

    def run(self, report=False):
        self.global_theorems()
        self.claims()
        if report:
            self.report()
        return self

    def note(self, name, right, *details):
        self.checked[name] += 1
        if not right:
            self.faults.append(
                " | ".join(map(str, (self.seed, name, *details, drawing.draw(self.seed))))
            )

    def global_theorems(self):
        model, groups = self.model, None
        states = {x.name: x for x in model.states}
        if self.chooser.random() < 0.5:
            scaling = pp.rescale(model)
            model, groups, states = scaling.model, scaling.groups, scaling.states
        found = pp.global_dynamics(model, timeout=TIMEOUT)
        theorems = list(_global_theorems(found))
        if found.preamble is not None:
            states = {x: value.xreplace(found.preamble.powers) for x, value in states.items()}
        else:
            theorems += _other_theorems(model, self.chooser)
        assert repr(found) and found.to_latex()
        for values, field in self.fields:
            view = View(field, values, states, groups)
            for check, theorem in theorems:
                if view.claims(theorem):
                    about = theorem.boundary_point, theorem.region, theorem.inequality
                    self.note(check.__name__, check(view, theorem), values, theorem.claim, about)

    def claims(self):
        claim = self.chooser.choice(list(CLAIMS))
        proof, is_true = pp.prove(self.model, claim, timeout=TIMEOUT), CLAIMS[claim]
        for values, field in self.fields if proof else ():
            self.note("prove", all(is_true(*row, 1e-7) for row in field.equilibria), values, claim)
        if proof.verdict == "false" and all(v.is_Rational for v in proof.counterexample.values()):
            field = Field(self.model, proof.counterexample)
            at = {x: sp.N(c, 40) for x, c in zip(field.states, proof.point, strict=True)}
            matrix = field.exact.jacobian(field.states).xreplace(at)
            row = *at.values(), matrix.trace(), matrix[0] * matrix[3] - matrix[1] * matrix[2]
            rests = min(at.values()) > 0 and field.exact.xreplace(at).norm() < 1e-25
            self.note("refute", rests and not is_true(*row, -1e-25), proof.counterexample, claim)
        most = self.chooser.choice((0, 1, 1, 2))
        if pp.prove(self.model, f"count <= {most}", timeout=TIMEOUT):
            for values, field in self.fields:
                self.note("count", len(field.equilibria) <= most, values, most)

    def report(self):
        report = pp.analyze(self.model, timeout=TIMEOUT)
        reasons = [r.reason for section in report.sections for r in section.results if r.reason]
        self.note("report", report.to_latex() and not any(FAULT in r for r in reasons), reasons)
