"""Building blocks of models. Each returns a sympy expression, and the forms return a `Model`.

An argument is a name, a formula as text, a number or a sympy expression.

Examples:
    >>> gause(logistic(), holling2(), "p", "c").field[1]
    y*(-c + p*q*x/(a + x))
"""

from __future__ import annotations

from typing import Any

import sympy as sp

from predprey.errors import ModelError
from predprey.model import Model
from predprey.syntax.expression import to_sympy
from predprey.syntax.parsing import parse_formula

__all__ = [
    "allee",
    "constant_refuge",
    "encounter_refuge",
    "fertility",
    "gause",
    "holling1",
    "holling2",
    "holling3",
    "holling4",
    "ivlev",
    "kolmogorov",
    "leslie",
    "logistic",
    "malthus",
    "mate_limited",
    "predator_refuge",
    "proportional_refuge",
    "saturating_encounter_refuge",
    "saturating_refuge",
    "sigmoid_refuge",
    "trophic",
]


def _read(*sources: Any) -> list[sp.Expr]:
    """Each argument of a block as a sympy expression."""
    return [to_sympy(parse_formula(source, "a building block")) for source in sources]


# Growth laws: the rate of change of a population on its own.


def malthus(x: Any = "x", *, r: Any = "r") -> sp.Expr:
    """Exponential growth, r x.

    Args:
        x: The density of the population.
        r: The intrinsic growth rate.

    Returns:
        The rate of change of the population.
    """
    x, r = _read(x, r)
    return r * x


def logistic(x: Any = "x", *, r: Any = "r", K: Any = "K") -> sp.Expr:
    """Growth up to the carrying capacity K, r x (1 - x/K).

    Args:
        x: The density of the population.
        r: The intrinsic growth rate.
        K: The carrying capacity.

    Returns:
        The rate of change of the population.
    """
    x, r, K = _read(x, r, K)
    return r * x * (1 - x / K)


def allee(x: Any = "x", *, r: Any = "r", K: Any = "K", m: Any = "m") -> sp.Expr:
    """Logistic growth that turns negative below the threshold m, r x (1 - x/K)(x - m).

    Args:
        x: The density of the population.
        r: The scale of the growth rate.
        K: The carrying capacity.
        m: The Allee threshold.

    Returns:
        The rate of change of the population.
    """
    x, m = _read(x, m)
    return logistic(x, r=r, K=K) * (x - m)


def fertility(x: Any = "x", *, b: Any = "b", N: Any = "N") -> sp.Expr:
    """Births per head when mates are scarce, b x/(N + x).

    Args:
        x: The density of the population.
        b: The greatest birth rate per head.
        N: The density at which half of that is reached.

    Returns:
        The birth rate per head.
    """
    x, b, N = _read(x, b, N)
    return b * x / (N + x)


def mate_limited(x: Any = "x", *, b: Any = "b", N: Any = "N", d: Any = "d") -> sp.Expr:
    """Growth with that fertility and the death rate d, b x²/(N + x) - d x.

    Args:
        x: The density of the population.
        b: The greatest birth rate per head.
        N: The density at which half of that is reached.
        d: The death rate per head.

    Returns:
        The rate of change of the population.
    """
    x, d = _read(x, d)
    return x * fertility(x, b=b, N=N) - d * x


# Functional responses: the prey eaten by one predator in unit time.


def holling1(x: Any = "x", *, q: Any = "q") -> sp.Expr:
    """The linear response q x.

    Args:
        x: The density of the prey.
        q: The attack rate.

    Returns:
        The prey that one predator eats in unit time.
    """
    return malthus(x, r=q)


def holling2(x: Any = "x", *, q: Any = "q", a: Any = "a") -> sp.Expr:
    """The saturating response q x/(x + a).

    Args:
        x: The density of the prey.
        q: The greatest rate of consumption.
        a: The prey density at half that rate.

    Returns:
        The prey that one predator eats in unit time.
    """
    return holling3(x, q=q, a=a, p=1)


def holling3(x: Any = "x", *, q: Any = "q", a: Any = "a", p: Any = 2) -> sp.Expr:
    """The sigmoid response q x^p/(x^p + a^p).

    Args:
        x: The density of the prey.
        q: The greatest rate of consumption.
        a: The prey density at half that rate.
        p: The power.

    Returns:
        The prey that one predator eats in unit time.
    """
    x, q, a, p = _read(x, q, a, p)
    return q * x**p / (x**p + a**p)


def holling4(x: Any = "x", *, q: Any = "q", a: Any = "a", b: Any = "b") -> sp.Expr:
    """The response q x/(x² + b x + a), which falls beyond x = √a.

    Args:
        x: The density of the prey.
        q: The scale of the rate of consumption.
        a: The square of the prey density at which consumption peaks.
        b: The shape; a smaller value gives a sharper peak.

    Returns:
        The prey that one predator eats in unit time.
    """
    x, q, a, b = _read(x, q, a, b)
    return q * x / (x**2 + b * x + a)


def ivlev(x: Any = "x", *, q: Any = "q", xi: Any = "xi") -> sp.Expr:
    """The response q (1 - exp(-ξ x)). It is not rational.

    Args:
        x: The density of the prey.
        q: The greatest rate of consumption.
        xi: How fast that rate is approached as the prey grow.

    Returns:
        The prey that one predator eats in unit time.
    """
    x, q, xi = _read(x, q, xi)
    return q * (1 - sp.exp(-xi * x))


def trophic(
    kind: int, x: Any = "x", y: Any = "y", *, b: Any = "b", alpha: Any = "alpha", beta: Any = 0
) -> sp.Expr:
    """Bazykin's table of the total predation B(x, y), for `kind` 1, 2 or 3.

    It is b x y, b x y/(1 + α x) or b x² y/(1 + α x²), each over 1 + β y for competition for prey.

    Args:
        kind: 1 for a linear, 2 for a saturating and 3 for a sigmoid response.
        x: The density of the prey.
        y: The density of the predator.
        b: The attack rate.
        alpha: The saturation of the predator.
        beta: The competition for prey.

    Returns:
        The prey that all predators eat in unit time.
    """
    if kind not in (1, 2, 3):
        raise ModelError(f"The kind of a trophic function is 1, 2 or 3, not {kind!r}.")
    x, y, b, alpha, beta = _read(x, y, b, alpha, beta)
    intake = x if kind == 1 else x ** (kind - 1) / (1 + alpha * x ** (kind - 1))
    return b * intake * y / (1 + beta * y)


# Refuges: the number of prey that are hidden. A response then takes x less that number.


def proportional_refuge(x: Any = "x", *, beta: Any = "beta") -> sp.Expr:
    """A refuge for a fixed share of the prey, β x.

    Args:
        x: The density of the prey.
        beta: The share of the prey that is hidden.

    Returns:
        The prey that are hidden.
    """
    return malthus(x, r=beta)


def constant_refuge(*, sigma: Any = "sigma") -> sp.Expr:
    """A refuge for a fixed number of prey, σ.

    Args:
        sigma: The capacity of the refuge.

    Returns:
        The prey that are hidden.
    """
    return _read(sigma)[0]


def predator_refuge(y: Any = "y", *, epsilon: Any = "epsilon") -> sp.Expr:
    """A refuge in proportion to the predators, ε y.

    Args:
        y: The density of the predator.
        epsilon: The prey that hide for each predator.

    Returns:
        The prey that are hidden.
    """
    return malthus(y, r=epsilon)


def encounter_refuge(x: Any = "x", y: Any = "y", *, delta: Any = "delta") -> sp.Expr:
    """A refuge in proportion to the encounters, δ x y.

    Args:
        x: The density of the prey.
        y: The density of the predator.
        delta: The share of the prey that hides for each predator.

    Returns:
        The prey that are hidden.
    """
    return trophic(1, x, y, b=delta)


def saturating_refuge(x: Any = "x", *, alpha: Any = "alpha", beta: Any = "beta") -> sp.Expr:
    """A refuge that fills up as the prey grow, β x/(x + α).

    Args:
        x: The density of the prey.
        alpha: The prey density at which the refuge is half full.
        beta: The capacity of the refuge.

    Returns:
        The prey that are hidden.
    """
    return holling2(x, q=beta, a=alpha)


def sigmoid_refuge(x: Any = "x", *, alpha: Any = "alpha", beta: Any = "beta") -> sp.Expr:
    """A refuge that fills up along a sigmoid curve, β x²/(x² + α²).

    Args:
        x: The density of the prey.
        alpha: The prey density at which the refuge is half full.
        beta: The capacity of the refuge.

    Returns:
        The prey that are hidden.
    """
    return holling3(x, q=beta, a=alpha)


def saturating_encounter_refuge(
    x: Any = "x", y: Any = "y", *, alpha: Any = "alpha", beta: Any = "beta"
) -> sp.Expr:
    """A refuge for a share of the prey that saturates as the predators grow, β x y/(y + α).

    Args:
        x: The density of the prey.
        y: The density of the predator.
        alpha: The predator density at which half the greatest share is hidden.
        beta: The greatest share of the prey that is hidden.

    Returns:
        The prey that are hidden.
    """
    return _read(x)[0] * holling2(y, q=beta, a=alpha)


# Forms: whole models in the states x and y. Further keywords go to `Model`.


def kolmogorov(prey: Any, predator: Any, **options: Any) -> Model:
    """Kolmogorov's form x' = x S(x, y), y' = y W(x, y), from the two growth rates per head.

    Args:
        prey: The prey's growth rate per head, S.
        predator: The predator's growth rate per head, W.
        **options: Further arguments of `Model`.

    Returns:
        The model in the prey x and the predator y.
    """
    x, y, prey, predator = _read("x", "y", prey, predator)
    return Model({x: x * prey, y: y * predator}, **options)


def gause(
    growth: Any, response: Any, conversion: Any = "p", death: Any = "c", **options: Any
) -> Model:
    """Gause's form x' = growth - response y, y' = (conversion response - death) y.

    Args:
        growth: The rate of change of the prey on its own.
        response: The prey that one predator eats in unit time.
        conversion: The predators that are born of one eaten prey.
        death: The predator's death rate per head.
        **options: Further arguments of `Model`.

    Returns:
        The model in the prey x and the predator y.
    """
    y, growth, response, conversion, death = _read("y", growth, response, conversion, death)
    return Model({"x": growth - response * y, y: (conversion * response - death) * y}, **options)


def leslie(
    growth: Any, response: Any, s: Any = "s", capacity: Any = "n*x", **options: Any
) -> Model:
    """Leslie's form x' = growth - response y, y' = s y (1 - y/capacity).

    Args:
        growth: The rate of change of the prey on its own.
        response: The prey that one predator eats in unit time.
        s: The predator's intrinsic growth rate.
        capacity: The predator's carrying capacity.
        **options: Further arguments of `Model`.

    Returns:
        The model in the prey x and the predator y.
    """
    y, growth, response = _read("y", growth, response)
    return Model({"x": growth - response * y, y: logistic(y, r=s, K=capacity)}, **options)
