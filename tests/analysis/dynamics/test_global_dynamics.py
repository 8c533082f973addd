import dataclasses

import literature
import numpy as np
import pytest
import sympy as sp
from oracles import by_symbol, formula, holds, random_points
from scipy.integrate import solve_ivp

import predprey as pp

VOLTERRA = pp.Model({"x": "x*(1 - x - y)", "y": "y*(x - c)"})
EXISTS = {
    "leslie": "r > 0",
    "volterra": "p*K > c",
    "refuge-1": "p*K*(1 - beta) > c",
    "refuge-2": "p*(K - sigma) > c",
    "refuge-3": "p*K > c",
    "refuge-5": "p*K*(1 - beta/(K + alpha)) > c",
    "refuge-7": "p*K > c",
}


def logarithmic_orbit(model, end, target=None):
    """An orbit, which stops with status 1 when it comes within 0.02 of the target."""
    rates = [sp.cancel(rate / x) for rate, x in zip(model.field, model.states, strict=True)]
    per_head = sp.lambdify([model.states], rates)

    def arrival(_, z):
        return 1 if target is None else np.abs(np.exp(z) - target).max() - 0.02

    arrival.terminal = True
    start = np.log([0.07, 2])
    return solve_ivp(
        lambda _, z: per_head(np.exp(z.clip(-300, 20))),
        (0, end),
        start,
        "LSODA",
        events=arrival,
        rtol=1e-8,
        atol=1e-10,
    )


def scaled(name):
    return pp.rescale(pp.models.get(name)).model


@pytest.mark.parametrize("name", EXISTS)
def test_global_stability_wherever_the_equilibrium_exists(name):
    model = pp.models.get(name).assuming(["beta <= 1"] * (name == "refuge-7"))
    found = pp.global_dynamics(model)
    for values in random_points(model, 60):
        exists = holds(formula(EXISTS[name]), values)
        assert holds(found.globally_stable.condition, values) == exists
        assert any(holds(t.condition, values) for t in found.extinction) != exists
    assert found.bounded
    assert found.globally_stable.equilibrium.positive
    assert found.globally_stable.verdict == ("holds" if name == "leslie" else "undecided")
    assert found.globally_stable.certificate.verify()
    assert pp.global_dynamics(model.assuming(EXISTS[name])).globally_stable


@pytest.mark.parametrize("name", ["refuge-4", "refuge-7", "lotka-volterra-saturation"])
def test_no_cycles(name):
    for model in (pp.models.get(name), scaled(name)):
        theorem = pp.global_dynamics(model).no_cycles
        assert theorem
        assert theorem.certificate.verify()


def test_holling_3_is_permanent_and_often_has_no_cycle():
    model = scaled("leslie-gower-holling3")
    found = pp.global_dynamics(model)
    assert found.permanent
    assert pp.prove(model, found.no_cycles.condition, given="S >= 1 or A >= 1/27")
    assert all(pp.global_dynamics(model.assuming(a)).no_cycles for a in ("S >= 1", "A >= 1/27"))
    assert holds(found.cycle.condition, {"A": "1/400", "C": "1/100", "Q": "1", "S": "1/10"})
    # No loop at (0, C), and no orbit from (1, 0) to it, against theorems 3.3 and 3.5 of 2022.
    (ends,) = (
        t
        for t in found.connections
        if t.equilibrium.point == formula("(0, C)") and "ends" in repr(t)
    )
    assert ends
    assert found.derivation.verify()


def test_rosenzweig_macarthur_has_a_cycle_beyond_its_hopf_value():
    model = pp.models.rosenzweig_macarthur()
    found = pp.global_dynamics(model)
    for values in random_points(model, 80):
        beyond = holds(formula("K*s*tau*(d - tau*c) > d + tau*c"), values)
        assert holds(found.cycle.condition, values) == beyond
        assert not (beyond and holds(found.no_cycles.condition, values))
    assert found.cycle.certificate.verify()
    assert found.lyapunov.condition != sp.false
    assert [name for name, theorem in found.gause.items() if not theorem] == []
    assert [name for name, theorem in found.kolmogorov.items() if not theorem] == [
        "S_x < 0",
        "W(K, 0) > 0",
    ]


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("leslie-gower-holling3", ("1/1024", "1/50", "625/704", "2501/5000")),
        ("leslie-gower-holling4", ("1/10", "1/10", "1/4", "4/15", "1/5")),
        ("bazykin-1", ("11/50", "1/2", "2/5")),
        ("bazykin-2", ("1.35", "0.05322", "0.085", "0.4")),
        ("bazykin-2", ("0.9", "0.0037", "0.01", "1")),
        ("refuge-6", ("1", "84/205", "23/5", "1")),
    ],
)
def test_nothing_is_proved_against_two_known_cycles(name, values):
    model = scaled(name)
    named = dict(zip([p.name for p in model.parameters], values, strict=True))
    for found in (pp.global_dynamics(model.at(named)), pp.global_dynamics(model)):
        for theorem in (found.globally_stable, found.no_cycles, *found.extinction):
            assert theorem.verdict == "undecided"
            assert not holds(theorem.condition, named)


def test_lotka_volterras_first_integral():
    found = pp.global_dynamics(pp.models.lotka_volterra())
    integral = formula("d*x + b*y - c*log(x) - a*log(y)")
    assert not sp.cancel(found.first_integral.function.diff("x") / integral.diff("x")).has(
        *sp.symbols("x y")
    )
    assert found.first_integral.certificate.verify()
    assert [t.verdict for t in (found.no_cycles, found.bounded, found.permanent)] == [
        "undecided"
    ] * 3


def test_invariant_strips_and_boxes():
    regions = [
        t.region for t in pp.global_dynamics(scaled("leslie-gower-holling3")).invariant_regions
    ]
    assert formula("(u >= 0) & (v >= 0) & (u <= 1) & (v <= C + 1)") in regions
    assert sp.Eq(sp.Symbol("u"), 0) in regions
    # With a refuge that grows with the predators, the prey can overshoot its capacity.
    assert not any(
        t.region.has(sp.Symbol("u") <= 1)
        for t in pp.global_dynamics(scaled("refuge-3")).invariant_regions
    )


@pytest.mark.parametrize(
    "name",
    [
        "strong-allee",
        pytest.param("weak-allee", marks=pytest.mark.slow),
        "fear",
        pytest.param("beddington", marks=pytest.mark.slow),
        "ratio",
        "holling-tanner",
        "competition",
        "immigration",
        "predator-allee",
        "prey-harvest",
        "gause-holling3",
    ],
)
def test_theorems_about_other_models_agree_with_integration(name):
    model = pp.rescale(literature.model(name), polynomial=False).model
    found = pp.global_dynamics(model)
    assert found.derivation.verify()
    assert bool(found.bounded) == (name != "prey-harvest")
    for values in random_points(model, 12)[1::2]:
        fixed = model.at(values)
        for theorem in (found.globally_stable, *found.extinction):
            if holds(theorem.condition, values):
                (stable,) = (e for e in pp.equilibria(fixed) if e.stable)
                assert stable.positive == theorem.equilibrium.positive
                # Leaving a saddle-node, as at the origin with a weak Allee effect, takes very long.
                target = np.array(stable.point, dtype=float)
                assert logarithmic_orbit(fixed, 1e7, target).status == 1, values
        if holds(found.permanent.condition, values):
            assert not any(e.stable for e in pp.equilibria(fixed) if not e.positive)
        if holds(found.cycle.condition, values):
            run = logarithmic_orbit(fixed, 600)
            assert np.ptp(run.y[0, run.t > 300]) > 1e-3, values


def test_a_certificate_that_is_altered_fails():
    certificate = pp.global_dynamics(VOLTERRA).globally_stable.certificate
    with pytest.raises(pp.VerificationError):
        dataclasses.replace(certificate, condition=formula("c < 2")).verify()
    assert dataclasses.replace(certificate, condition=formula("c < 1/2")).verify()
    wrong = [
        dataclasses.replace(h, function=sp.Symbol("x"))
        if hasattr(h, "ceiling") and hasattr(h, "function")
        else h
        for h in certificate.hypotheses
    ]
    with pytest.raises(pp.VerificationError):
        dataclasses.replace(certificate, hypotheses=tuple(wrong)).verify()


@pytest.mark.parametrize(
    ("model", "candidate"),
    [
        (VOLTERRA, {"dulac": "1/(x*y)"}),
        (VOLTERRA, {"lyapunov": "x - c*log(x) + y - (1 - c)*log(y)"}),
        (VOLTERRA, {"region": "x <= 2"}),
        (VOLTERRA, {"region": "x + y <= (1 + c)^2/(4*c)"}),
        (pp.models.lotka_volterra(), {"first_integral": "d*x + b*y - c*log(x) - a*log(y)"}),
        (pp.Model({"x": "y", "y": "-x - y + x^2 + y^2"}, domain="plane"), {"dulac": "exp(-2*x)"}),
        (
            pp.Model({"x": "-y + x*(1 - x^2 - y^2)", "y": "x + y*(1 - x^2 - y^2)"}, domain="plane"),
            {"region": "1/4 <= x^2 + y^2 <= 4"},
        ),
    ],
)
def test_a_users_candidate_is_proved(model, candidate):
    theorem = pp.certify(model, **candidate)
    assert theorem
    assert theorem.certificate.verify()


def test_a_users_candidate_fails_at_a_point():
    x, y = VOLTERRA.states
    for candidate, outward in [
        ({"lyapunov": "x + y"}, sum(VOLTERRA.field)),
        ({"region": "y <= 1"}, VOLTERRA.field[1]),
    ]:
        theorem = pp.certify(VOLTERRA, **candidate)
        assert theorem.verdict == "false"
        assert (
            outward.subs(
                {x: theorem.point[0], y: theorem.point[1], **by_symbol(theorem.counterexample)}
            )
            > 0
        )
    assert pp.certify(VOLTERRA, dulac="x").verdict == "false"
    assert pp.certify(VOLTERRA, first_integral="x*y").verdict == "false"


def test_candidates_that_prove_nothing():
    circle = pp.Model({"x": "-y + x*(1 - x^2 - y^2)", "y": "x + y*(1 - x^2 - y^2)"}, domain="plane")
    assert not pp.certify(circle, dulac="1/(x^2 + y^2)")  # one sign, but a pole inside the cycle
    assert not pp.global_dynamics(circle).no_cycles
    assert not pp.certify(pp.models.lotka_volterra(), dulac="1/(x*y)")
    assert not pp.certify(pp.Model({"x": "1", "y": "0"}, domain="plane"), region="x^3 <= 0")
    assert not pp.certify(VOLTERRA, dulac="0")
    for options, message in [
        ({}, "exactly one"),
        ({"region": "x < 1"}, "closed"),
        ({"dulac": "z"}, "Unknown name"),
        ({"lyapunov": "sin(x)"}, "not rational"),
    ]:
        with pytest.raises(pp.ModelError, match=message):
            pp.certify(VOLTERRA, **options)


def test_a_timeout_leaves_everything_undecided():
    found = pp.global_dynamics(VOLTERRA, timeout=0)
    assert (found.evidence, found.bounded.verdict, found.bounded.certificate) == (
        "undecided",
        "undecided",
        None,
    )


def test_a_saddle_node_at_the_origin_draws_orbits_in_along_an_axis():
    found = pp.global_dynamics(pp.Model({"x": "-x*(x + y)", "y": "y*(x - 1)"}))
    assert not found.permanent
    assert found.globally_stable.equilibrium.point == (0, 0)


def test_no_cycle_is_claimed_for_a_root_with_negative_predators_and_a_negative_trace():
    # At K = d = 1 the prey's nullcline falls on (0, 1), so 1/(x y) is a Dulac function there.
    model = pp.Model({"x": "x*((K - x)*(x^2 - 4*x + 9/2) - y)", "y": "y*(x*(3 - x) - d)"})
    assert not holds(pp.global_dynamics(model).cycle.condition, {"K": 1, "d": 1})


def test_a_wrong_dulac_function_is_not_accepted_at_an_irrational_parameter():
    # The divergence of x times the field, x (2 - c - 2 x - 2 y), takes both signs at c = √2.
    assert not pp.certify(VOLTERRA.assuming(["c**2 >= 2", "c**2 <= 2"]), dulac="x")
