import pytest
from oracles import same

import predprey as pp
from predprey.models import blocks

PREDATOR = "s*y*(1 - y/(n*x + c))"
HIDDEN = [
    "0",
    "beta*x",
    "sigma",
    "epsilon*y",
    "delta*x*y",
    "beta*x/(x + alpha)",
    "beta*x**2/(x**2 + alpha**2)",
    "beta*x*y/(y + alpha)",
]
PRINTED = {
    "leslie": ("r*x*(1 - x/K) - q*x*y", "s*y*(1 - y/(n*x))"),
    "leslie-gower-holling3": ("r*x*(1 - x/K) - q*x**2*y/(x**2 + a**2)", PREDATOR),
    "leslie-gower-holling4": ("x*(r*(1 - x/K) - q*y/(x**2 + b*x + a))", PREDATOR),
    "leslie-gower-power": ("r*x*(1 - x/K) - q*x**3*y/(x**3 + a**3)", PREDATOR),
    **{
        f"refuge-{k}" if k else "volterra": (
            f"r*x*(1 - x/K) - q*(x - {h})*y",
            f"(p*(x - {h}) - c)*y",
        )
        for k, h in enumerate(HIDDEN)
    },
    "lotka-volterra": ("a*x - b*x*y", "-c*y + d*x*y"),
    "lotka-volterra-saturation": ("a*x - b*x*y/(1 + alpha*x)", "-c*y + d*x*y/(1 + alpha*x)"),
    "rosenzweig-macarthur": ("r*x*(1 - x/K) - s*x*y/(1 + s*tau*x)", "y*(-c + d*s*x/(1 + s*tau*x))"),
    "bazykin-competition": ("a*x - b*x*y/(1 + A*x)", "-c*y + d*x*y/(1 + A*x) - e*y**2"),
    "bazykin-1": ("a*x*(K - x)/K - b*x*y", "-c*y + d*x*y**2/(N + y)"),
    "bazykin-2": ("a*x - b*x*y/(1 + A*x) - e*x**2", "-c*y + d*x*y/(1 + A*x) - h*y**2"),
    "food-chain": (
        "x*(1 - x) - a1*x*y/(1 + b1*x)",
        "a1*x*y/(1 + b1*x) - a2*y*z/(1 + b2*y) - d1*y",
        "a2*y*z/(1 + b2*y) - d2*z",
    ),
    "two-prey": (
        "x*(1 - x) - a1*x*z/(1 + b1*x + b2*y)",
        "r*y*(1 - y) - a2*y*z/(1 + b1*x + b2*y)",
        "z*((a1*x + c*a2*y)/(1 + b1*x + b2*y) - d)",
    ),
    "two-predators": (
        "x*(1 - x) - a1*x*y/(1 + b1*x) - a2*x*z/(1 + b2*x)",
        "y*(a1*x/(1 + b1*x) - d1 - h1*y)",
        "z*(a2*x/(1 + b2*x) - d2 - h2*z)",
    ),
}


def test_the_catalogue_is_the_papers():
    assert pp.models.names() == list(PRINTED)


@pytest.mark.parametrize("name", PRINTED)
def test_each_entry_is_as_printed_and_documented(name):
    model = getattr(pp.models, name.replace("-", "_"))()
    assert all(map(same, model.field, PRINTED[name]))
    about = model.description
    assert about.citation
    assert about.meaningful_domain
    assert list(about.meanings) == [s.name for s in (*model.states, *model.parameters)]
    assert model.at(model.defaults).parameters == ()


def test_the_power_is_an_argument():
    assert pp.models.leslie_gower_power(2) == pp.models.leslie_gower_holling3()
    assert same(pp.rescale(pp.models.leslie_gower_power(p=5)).groups["A"], "a**5/K**5")
    with pytest.raises(pp.ModelError, match="positive integer"):
        pp.models.leslie_gower_power(2.5)


@pytest.mark.parametrize(
    ("block", "expected"),
    [
        (blocks.trophic(1, beta="beta"), "b*x*y/(1 + beta*y)"),
        (blocks.trophic(2, beta="beta"), "b*x*y/((1 + alpha*x)*(1 + beta*y))"),
        (blocks.trophic(3), "b*x**2*y/(1 + alpha*x**2)"),
        (blocks.mate_limited(), "b*x**2/(N + x) - d*x"),
        (blocks.allee("N", m=2), "r*N*(1 - N/K)*(N - 2)"),
        (blocks.ivlev(), "q*(1 - exp(-xi*x))"),
        (blocks.holling2("x - sigma"), "q*(x - sigma)/(x - sigma + a)"),
        (blocks.kolmogorov("1 - y", "x - c").field[1], "y*(x - c)"),
    ],
)
def test_blocks(block, expected):
    assert same(block, expected)
