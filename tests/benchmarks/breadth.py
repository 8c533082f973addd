"""Thirty planar models of the kinds in today's literature, none from the catalogue.

Each is analysed, and its report is held against floating point at random parameters.
"""

import itertools
import math
from unittest import mock

import numpy as np
import oracles
import sympy as sp
from timing import cpu

import predprey as pp
from predprey.algebra import polynomials as algebra
from predprey.analysis.equilibria.survey import RestoredEquilibria
from predprey.report import schedule
from predprey.runtime.budget import effort_limit

LOGISTIC = "r*x*(1 - x/K)"
ALLEE = f"{LOGISTIC}*(x - m)"
FEARFUL = "r*x/(1 + k*y) - d*x - n*x**2"
LESLIE = "s*y*(1 - y/(n*x))"
MODIFIED_LESLIE = "s*y*(1 - y/(n*x + c))"


def gause(growth, eaten, deaths="u*y"):
    return f"{growth} - {eaten}", f"e*{eaten} - ({deaths})"


MODELS = {
    "allee-holling2": gause(ALLEE, "a*x*y/(x + h)"),
    "allee-leslie": (f"{ALLEE} - a*x*y", MODIFIED_LESLIE),
    "additive-allee": gause(f"{LOGISTIC} - m*x/(x + b)", "a*x*y/(x + h)"),
    "double-allee": gause(f"{ALLEE}/(x + b)", "a*x*y"),
    "predator-allee": (f"{LOGISTIC} - a*x*y", "y*(b*x*y/(y + m) - d)"),
    "fear-holling2": gause(FEARFUL, "a*x*y/(1 + h*x)"),
    "fear-holling4": gause(f"{LOGISTIC}/(1 + k*y)", "a*x*y/(x**2 + b)"),
    "fear-leslie": (f"{LOGISTIC}/(1 + k*y) - a*x*y", MODIFIED_LESLIE),
    "fear-allee": gause(f"{ALLEE}/(1 + k*y)", "a*x*y"),
    "cooperation": gause(LOGISTIC, "(b + a*y)*x*y"),
    "cooperation-holling2": gause(LOGISTIC, "(b + a*y)*x*y/(1 + h*(b + a*y)*x)"),
    "cooperation-fear": gause(f"{LOGISTIC}/(1 + k*y)", "(b + a*y)*x*y"),
    "cooperation-allee": gause(ALLEE, "(b + a*y)*x*y"),
    "predator-harvest": gause(LOGISTIC, "a*x*y/(x + m)", "u*y + h"),
    "leslie-harvest": (f"{LOGISTIC} - a*x*y - h", LESLIE),
    "michaelis-leslie": (f"{LOGISTIC} - a*x*y - h*x/(b + x)", LESLIE),
    "michaelis-predator": gause(LOGISTIC, "a*x*y/(x + m)", "u*y + h*y/(c + y)"),
    "beddington-leslie": (f"{LOGISTIC} - a*x*y/(1 + b*x + c*y)", LESLIE),
    "beddington-competition": gause(LOGISTIC, "a*x*y/(1 + b*x + c*y)", "u*y + f*y**2"),
    "beddington-fear": gause(FEARFUL, "a*x*y/(1 + b*x + c*y)"),
    "crowley-martin": gause(LOGISTIC, "a*x*y/((1 + b*x)*(1 + c*y))"),
    "crowley-martin-leslie": (f"{LOGISTIC} - a*x*y/((1 + b*x)*(1 + f*y))", MODIFIED_LESLIE),
    "ratio-harvest": gause(f"{LOGISTIC} - h", "a*x*y/(x + m*y)"),
    "ratio-allee": gause(ALLEE, "a*x*y/(x + b*y)"),
    "ratio-holling3": gause(LOGISTIC, "a*x**2*y/(x**2 + m*y**2)"),
    "herd": gause(LOGISTIC, "a*sqrt(x)*y/(1 + h*sqrt(x))"),
    "herd-allee": gause(ALLEE, "a*sqrt(x)*y"),
    "herd-fear": gause(FEARFUL, "a*sqrt(x)*y"),
    "herd-michaelis": gause(LOGISTIC, "a*sqrt(x)*y", "u*y + h*y/(c + y)"),
    "allee-fear-michaelis": gause(f"{ALLEE}/(1 + k*y) - q*x/(c + x)", "a*x*y/(x + h)"),
}

LOCAL = {
    "The model",
    "Rescaling",
    "Parameter space",
    "Equilibria",
    "Stability",
    "The origin",
    "Bifurcations",
    "Special points",
}
SECONDS = 60  # of processor time, for the local sections together
OTHERS = 20  # and for each other section


def timed_report(model):
    """The report, and the time of its local sections. Processor time suits a busy machine too."""
    attempt, spent = schedule._attempt, {True: 0.0, False: 0.0}

    def limited(job, _):
        local, began = job.titles[0] in LOCAL, cpu()
        with effort_limit(SECONDS - spent[True] if local else OTHERS):
            sections = attempt(job, math.inf)
        spent[local] += cpu() - began
        return sections

    with mock.patch.object(schedule, "_attempt", limited):
        return pp.analyze(model, timeout=math.inf), spent[True]


def results_of(report, kind):
    results = (result for section in report.sections for result in section.results)
    sources = (getattr(result, "source", None) or result for result in results)
    return [result for result in sources if isinstance(result, kind)]


def check_at(report, model, values):
    """Hold the report against floating point, in the states and parameters of the given model."""
    [scaling] = results_of(report, pp.Rescaling)
    given = oracles.by_symbol(values)
    scaled = {name: group.xreplace(given) for name, group in scaling.groups.items()}
    found = oracles.numerical_equilibria(model.at(values))
    rates = sp.lambdify(model.states, [*model.field.xreplace(given)])
    for families in results_of(report, pp.Equilibria):
        if families.evidence != "exact" or isinstance(families, RestoredEquilibria):
            continue  # the latter hold only those at which a root vanishes
        stated = {}
        for point, kind in oracles.predicted(families, scaled).items():
            new = given | dict(zip(report.model.states, point, strict=True))
            if min(point) > 0:
                stated[tuple(float(x.xreplace(new)) for x in scaling.states.values())] = kind
        assert all(np.allclose(rates(*point), 0, atol=1e-4) for point in stated), values
        for point, kind in found.items():
            assert [k for p, k in stated.items() if np.allclose(p, point, 1e-4, 1e-6)] == [kind], (
                values
            )
        found = stated
    for counts in (r for r in results_of(report, pp.Counts) if r.complete):
        [count] = [case.count for case in counts if oracles.holds(case.condition, scaled)]
        assert count >= len(found) and count == sum(
            e.positive for e in pp.equilibria(model.at(values))
        ), values
    for dynamics in results_of(report, pp.GlobalDynamics):
        if found and oracles.holds(dynamics.no_cycles.condition, scaled):
            assert not len(pp.limit_cycles(model.at(values), timeout=20)), values
    return len(found)


def check_sets(report):
    """Each example of a bifurcation has the eigenvalues of its kind, and lies on its surface."""
    model, checked = report.model, 0
    names = [*model.states, *model.parameters]
    evaluate = sp.lambdify(names, [model.field, model.field.jacobian(model.states)])
    for whole in results_of(report, pp.BifurcationSet):
        if isinstance(whole, pp.Threshold):
            continue
        if whole.reason or whole.kind == "transcritical" or not isinstance(whole.inhabited, list):
            continue
        for point in (stratum.lift(point) for stratum, point in whole.inhabited if point):
            rates, jacobian = evaluate(*map(float, point))
            jacobian = jacobian / abs(jacobian).max()
            trace, det = np.trace(jacobian), np.linalg.det(jacobian)
            assert np.allclose(rates, 0, atol=1e-6), whole.kind
            assert whole.kind in ("saddle-node", "cusp") or abs(trace) < 1e-7, whole.kind
            assert det > 0 if whole.kind in ("hopf", "bautin") else abs(det) < 1e-7, whole.kind
            assert whole.kind.codimension > 1 or not algebra.evaluate(
                whole.implicit_polynomial, point
            )
            checked += 1
    return checked


def plausible_values(model, count):
    """Random values. Most have no positive equilibrium, so those that have one are preferred."""
    points = oracles.random_points(model, 20 * count)
    inhabited = (v for v in points[count:] if any(e.positive for e in pp.equilibria(model.at(v))))
    squares = model.field.has(sp.sqrt(model.states[0]))  # these keep the groups rational
    chosen = [*points[: count // 3], *itertools.islice(inhabited, count - count // 3)]
    return [{name: v ** (1 + squares) for name, v in values.items()} for values in chosen]


def breadth(names=MODELS):
    finished = 0
    for name in names:
        model = pp.Model(dict(zip("xy", MODELS[name], strict=True)))
        report, seconds = timed_report(model)
        report.to_latex()
        left = [s.title for s in report.sections if any(r.reason for r in s.results)]
        finished += seconds < SECONDS and not LOCAL & set(left)
        points = sum(check_at(report, model, values) for values in plausible_values(model, 9))
        print(
            f"  {name:24}{len(report.model.parameters)} parameters {seconds:5.1f} s; checked "
            f"{points} equilibria, {check_sets(report)} bifurcations; "
            f"undecided: {', '.join(left) or 'nothing'}",
            flush=True,
        )
    yield (
        f"{finished} of {len(names)} models finish every local section in {SECONDS} s (target 27)",
        finished >= 27,
    )


JOBS = (breadth,)
