"""A user's own Dulac function, Lyapunov function, first integral or invariant region."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any

import sympy as sp

from predprey.algebra.polynomials import variables
from predprey.analysis.claims import language
from predprey.analysis.dynamics.bounds import Invariant
from predprey.analysis.dynamics.context import ProofContext
from predprey.analysis.dynamics.functions import Dulac, FirstIntegral, Lyapunov
from predprey.analysis.dynamics.theorems import Theorem
from predprey.derivation import words
from predprey.errors import ModelError, Undecided
from predprey.model import Model
from predprey.model.requirements import planar_system
from predprey.model.system import NotRational
from predprey.runtime.budget import check_time, time_limit
from predprey.semialgebraic.conditions import NEVER
from predprey.semialgebraic.regions import NEGATIVE, NONZERO, POSITIVE, Region
from predprey.semialgebraic.search import Point, find, simplest_point
from predprey.syntax import expression as ex
from predprey.syntax.names import unknown_name
from predprey.syntax.parsing import parse_condition, parse_formula

_POLE = "no proof was found, and an orbit may end at a point where the field is undefined"


def _walls(node: ex.Node) -> tuple[sp.Expr, ...]:
    parts = list(language.conjuncts(node))
    if any(part.op not in ("<=", ">=") for part in parts):
        raise ModelError("A region must be closed: inequalities with <= or >=, joined by 'and'.")
    sides = ([ex.to_sympy(side) for side in part.args] for part in parts)
    return tuple(
        (a - b) * (1 if p.op == ">=" else -1) for p, (a, b) in zip(parts, sides, strict=True)
    )


def _is_regular(setting: ProofContext, function: sp.Expr) -> bool:
    """Whether the formula itself, and not only its gradient, is smooth on the open domain."""
    if function.has(sp.zoo, sp.nan, sp.tan):
        return False
    powers = [p for p in function.atoms(sp.Pow) if not (p.exp.is_Integer and p.exp > 0)]
    positive = [
        *(p.base for p in powers if not p.exp.is_Integer),
        *(f.args[0] for f in function.atoms(sp.log)),
    ]
    below = (setting.read(p.base).signed for p in powers if p.exp.is_Integer)
    return all(map(setting.never_zero, below)) and all(
        setting.sign(setting.read(e), strict=True).always for e in positive
    )


def _first_point(regions: Iterable[Region]) -> Point | None:
    for region in regions:
        try:
            if point := find(region):
                return simplest_point(region, point)
        except Undecided:
            check_time()
    return None


def _failure(setting: ProofContext, hypothesis: Any) -> Point | None:
    """Parameters and a point at which the candidate fails."""
    interior = setting.system.interior
    if isinstance(hypothesis, Invariant):
        defined = [(f, NONZERO) for f in setting.system.excluded]
        defined += [(setting.read(wall).den, NONZERO) for wall in hypothesis.walls]
        return _first_point(leak.where(*defined) for leak in hypothesis.leaks(setting))
    if not isinstance(hypothesis, Dulac):
        rate = hypothesis.rate(setting)
        return _first_point(
            [
                interior.where(
                    (rate.signed, POSITIVE if isinstance(hypothesis, Lyapunov) else NONZERO)
                )
            ]
        )
    # Either sign would do, so the same parameters must show both.
    value = hypothesis.divergence(setting).signed
    for side, other in ((POSITIVE, NEGATIVE), (NEGATIVE, POSITIVE)):
        if point := _first_point([interior.where((value, side))]):
            fixed = [
                (setting.ring.gens[k] - point[k], frozenset({0})) for k in setting.system.parameters
            ]
            if _first_point([interior.where((value, other), *fixed)]):
                return point
    return None


def certify(
    model: Model,
    *,
    dulac: Any = None,
    lyapunov: Any = None,
    first_integral: Any = None,
    region: Any = None,
    timeout: float | None = None,
) -> Theorem:
    """Check one candidate for all admissible parameters: a proof, or a point where it fails.

    A `dulac` function must give a divergence of one sign on the open domain. A `lyapunov` function
    must never rise along an orbit there, and a `first_integral` never change; both may hold
    logarithms. A `region` is closed inequalities that no orbit of the domain leaves.

    >>> from predprey import Model
    >>> model = Model({"x": "x*(1 - x - y)", "y": "y*(x - c)"})
    >>> certify(model, dulac="1/(x*y)").verdict, certify(model, region="y <= 1").verdict
    ('holds', 'false')
    """
    planar_system(model, "certify")
    options = {
        "dulac": dulac,
        "lyapunov": lyapunov,
        "first_integral": first_integral,
        "region": region,
    }
    given = [(name, value) for name, value in options.items() if value is not None]
    if len(given) != 1:
        raise ModelError(f"certify takes exactly one of {', '.join(options)}.")
    ((kind, source),) = given
    node = (
        parse_condition(source, "the region")
        if kind == "region"
        else parse_formula(source, "the function")
    )
    known = [*model.definition.states, *model.parameter_names]
    for name in sorted(ex.names_in(node) - set(known)):
        unknown_name(name, known, "name")
    setting, e = ProofContext(model.replaced(constants=(node,))), ex.to_sympy(node)
    hypothesis: Invariant | Dulac | Lyapunov | FirstIntegral
    if kind == "region":
        hypothesis, statement = (
            Invariant(_walls(node)),
            words("the part of the domain where {} is forward invariant", e),
        )
    elif kind == "dulac":
        hypothesis, statement = Dulac(e), words("there is no periodic orbit in the open domain")
    elif kind == "lyapunov":
        hypothesis = Lyapunov(tuple(e.diff(x) for x in setting.states), strict=False)
        statement = words("the function {} never rises along an orbit of the open domain", e)
    else:
        hypothesis, statement = FirstIntegral(e), words("the function {} is a first integral", e)
    result = partial(
        Theorem,
        _setting=setting,
        _title="A certificate",
        _conclusion="By Nagumo's theorem no orbit leaves." * (kind == "region"),
        _statement=statement,
        hypotheses=(hypothesis,),
        **{"region" if kind == "region" else "function": e},
    )
    try:
        with time_limit(timeout):
            if isinstance(hypothesis, Invariant):
                if any(variables(setting.read(wall).den) & {0, 1} for wall in hypothesis.walls):
                    raise ModelError("The region has a state in a denominator. Multiply it out.")
            elif not (_is_regular(setting, e) and hypothesis.is_smooth(setting)):
                return result(_reason="the field or the function may be singular in the domain")
            condition = setting.condition(hypothesis)
            point = None if condition.always else _failure(setting, hypothesis)
            doubt = None
            if condition == NEVER and isinstance(hypothesis, Invariant):
                doubt = _POLE if hypothesis.has_pole(setting) else None
    except NotRational as error:
        raise ModelError(
            f"The candidate leads to {error.term}, which is not rational. Use products of "
            "powers, and logarithms."
        ) from None
    except Undecided as error:
        return result(_reason=error.reason)
    if point is None:
        return result(_condition=condition, _reason=doubt)
    where = tuple(map(setting.ring.expr, point[:2]))
    return result(_condition=condition, counterexample=setting.system.values(point), point=where)
