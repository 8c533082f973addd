"""The kind of an isolated equilibrium: linearisation first, then the method that the case needs."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import islice
from typing import Any, Literal

from predprey.algebra.backend import interruptible
from predprey.algebra.fractions import Frac
from predprey.algebra.numbers import ZERO
from predprey.algebra.signs import NumericSigns
from predprey.analysis.kinds import ATTRACTORS, REPELLERS, Kind
from predprey.analysis.local.centre_manifold import centred_jet, eigenbasis, leading_term
from predprey.analysis.local.first_integrals import IntegratingFactor, Separation, centre_proof
from predprey.analysis.local.germs import Local, Vector, companion_basis
from predprey.analysis.local.lyapunov import weak_focus
from predprey.analysis.local.sectors import HYPERBOLIC, PARABOLIC, Circuit
from predprey.model.system import System
from predprey.semialgebraic.cases import ParametricSigns

FOCAL_VALUES = 6  # how many are tried at fixed parameters; with free ones, the first only
_SYMBOLIC_TERMS = 25  # a vanishing coefficient longer than this ends a symbolic search
_SYMBOLIC_ORDER = 4  # how far a centre manifold is followed with free parameters

Method = Literal["linear", "focal value", "first integral", "centre manifold", "cusp", "blow-up"]

SECTORS: dict[Kind, tuple[str, ...]] = {
    Kind.SADDLE: (HYPERBOLIC,) * 4,
    Kind.TOPOLOGICAL_SADDLE: (HYPERBOLIC,) * 4,
    Kind.NILPOTENT_CUSP: (HYPERBOLIC,) * 2,
    Kind.SADDLE_NODE: (HYPERBOLIC, HYPERBOLIC, PARABOLIC),
    **{kind: (PARABOLIC,) for kind in Kind if kind.endswith(" node")},
    **{kind: () for kind in Kind if "focus" in kind or kind == Kind.CENTRE},
}


@dataclass(frozen=True)
class Classification:
    """A kind, and what decided it: a `coefficient` of some `order`, in a `basis`."""

    kind: Kind
    method: Method
    order: int = 0
    coefficient: Any = None
    basis: tuple[Vector, Vector] | None = None
    integral: Separation | IntegratingFactor | None = None


def classify(local: Local, signs: NumericSigns) -> Classification:
    """The kind of an isolated equilibrium of a planar system.

    See Dumortier, Llibre and Artés, "Qualitative Theory of Planar Differential Systems" (2006).
    """
    det = signs.sign(local.det)
    if det < 0:
        return Classification(Kind.SADDLE, "linear")
    trace = signs.sign(local.trace)
    if not trace:
        return _linear_centre(local, signs) if det else _double_zero(local, signs)
    if not det:
        return _semi_hyperbolic(local, signs, trace)
    (_, b), (c, _) = local.jacobian
    spirals = bool(b and c) and signs.is_negative(local.trace**2 - 4 * local.det)
    return _antisaddle(trace < 0, spirals)


def _antisaddle(stable: bool, spirals: bool) -> Classification:
    """A hyperbolic node or focus."""
    if spirals:
        return Classification(Kind.STABLE_FOCUS if stable else Kind.UNSTABLE_FOCUS, "linear")
    return Classification(Kind.STABLE_NODE if stable else Kind.UNSTABLE_NODE, "linear")


def evident(enclosure: Local) -> Classification | None:
    """The class of a hyperbolic point, if balls round its trace and determinant prove it."""
    trace, det = enclosure.trace, enclosure.det
    if det < 0:
        return Classification(Kind.SADDLE, "linear")
    spread = trace * trace - 4 * det
    decided = det > 0 and (trace < 0 or trace > 0) and (spread < 0 or spread > 0)
    return _antisaddle(trace < 0, spread < 0) if decided else None


def _is_short(value: Any) -> bool:
    """Whether the case in which a coefficient vanishes is simple enough to be looked into."""
    return not isinstance(value, Frac) or all(
        len(f) <= _SYMBOLIC_TERMS for f, _ in interruptible.factor(value.num)[1]
    )


def _linear_centre(local: Local, signs: NumericSigns) -> Classification:
    """With imaginary eigenvalues: by the first non-zero focal value, or a first integral."""
    basis, values = weak_focus(local, signs)
    most = 1 if isinstance(signs, ParametricSigns) else FOCAL_VALUES
    for order, value in enumerate(islice(values, most), 1):
        if sign := signs.sign(value):
            kind = Kind.STABLE_WEAK_FOCUS if sign < 0 else Kind.UNSTABLE_WEAK_FOCUS
            return Classification(kind, "focal value", order, value, basis)
        if order == 1 and _is_short(value) and (integral := centre_proof(local, signs)):
            return Classification(Kind.CENTRE, "first integral", integral=integral)
    return Classification(Kind.CENTRE_OR_FOCUS, "focal value", most)


def _semi_hyperbolic(local: Local, signs: NumericSigns, trace: int) -> Classification:
    """With one zero eigenvalue: by the flow on the centre manifold. `trace` is a sign."""
    basis = eigenbasis(local.jacobian, signs)
    # By Bézout's theorem the multiplicity of an isolated zero is at most the product of degrees.
    p, q = (int(sum(part.degrees()[:2])) for part in local.system.numerators)
    highest = min(p * q, _SYMBOLIC_ORDER) if isinstance(signs, ParametricSigns) else p * q
    term = leading_term(centred_jet(local, signs, basis), signs, highest, _is_short)
    if term is None:
        return Classification(Kind.DEGENERATE, "centre manifold", highest)
    order, coefficient = term
    if order % 2 == 0:
        kind = Kind.SADDLE_NODE
    elif signs.sign(coefficient) != trace:
        kind = Kind.TOPOLOGICAL_SADDLE
    else:
        kind = Kind.TOPOLOGICAL_STABLE_NODE if trace < 0 else Kind.TOPOLOGICAL_UNSTABLE_NODE
    return Classification(kind, "centre manifold", order, coefficient, basis)


def _double_zero(local: Local, signs: NumericSigns) -> Classification:
    """With two zero eigenvalues: a cusp by its quadratic term, and the rest by blow-ups."""
    basis = companion_basis(local.jacobian, signs)
    if basis is None:
        return Classification(Kind.DEGENERATE, "blow-up")
    coefficient = local.germ(signs, 2).in_basis(*basis).q.get((2, 0), ZERO)
    if not signs.is_zero(coefficient):
        return Classification(Kind.NILPOTENT_CUSP, "cusp", 2, coefficient, basis)
    if isinstance(signs, ParametricSigns):
        return Classification(Kind.DEGENERATE, "blow-up")
    circuit = Circuit(local.germ(signs), signs)
    sectors = tuple(sorted(circuit.sectors()))
    node = Kind.TOPOLOGICAL_STABLE_NODE if circuit.attracts(()) else Kind.TOPOLOGICAL_UNSTABLE_NODE
    named = (
        node,
        Kind.TOPOLOGICAL_SADDLE,
        Kind.SADDLE_NODE,
        Kind.NILPOTENT_CUSP,
        Kind.CENTRE_OR_FOCUS,
    )
    kind = next((kind for kind in named if SECTORS[kind] == sectors), Kind.DEGENERATE)
    return Classification(kind, "blow-up")


def _axes_are_invariant(system: System) -> bool:
    """Whether each rate is a multiple of its state."""
    return not any(system.rates[k].num % system.ring.gens[k] for k in (0, 1))


def is_stable(local: Local, kind: Kind, signs: NumericSigns) -> bool | None:
    """Asymptotic stability within the domain; None for a centre or focus that is not told apart."""
    if kind in ATTRACTORS or kind in REPELLERS or kind in (Kind.CENTRE, Kind.NON_ISOLATED):
        return kind in ATTRACTORS
    if kind == Kind.CENTRE_OR_FOCUS:
        return None
    if kind != Kind.DEGENERATE and len(local.zeros) < (2 if kind == Kind.SADDLE else 1):
        return False  # an unstable separatrix lies in the domain
    if kind == Kind.SADDLE and _axes_are_invariant(local.system):
        return False  # they are the separatrices
    circuit = Circuit(local.germ(signs), signs)
    if circuit.attracts(local.zeros):
        return True
    if any(ray.direction > 0 for ray in circuit.rays(local.zeros)):
        return False
    return circuit.attracts(()) if circuit.rays() else None
