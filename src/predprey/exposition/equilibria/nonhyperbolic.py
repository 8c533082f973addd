"""The arguments for an equilibrium that its linear part does not decide."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import sympy as sp

from predprey.algebra.presentation import factored
from predprey.analysis.local.classification import Classification
from predprey.analysis.local.first_integrals import Separation
from predprey.analysis.local.germs import Local
from predprey.derivation import Formula, Label, Prime, Recorder, Words, words
from predprey.exposition.equilibria import coefficients
from predprey.exposition.notation import (
    DET,
    SPLIT,
    TRACE,
    equal,
    field,
    jacobian,
    readable,
    trace_and_det,
)

XI, ETA = Label(r"\xi"), Label(r"\eta")


@dataclass(frozen=True)
class ValueWriter:
    """How to write a value at one equilibrium: `show` alone, `formula` with what it stands for."""

    local: Local
    formula: Callable[[Any, Any, Any], Formula]
    show: Callable[[Any], sp.Expr]

    @property
    def matrix(self) -> sp.ImmutableMatrix:
        """The Jacobian, by the quotient rule at a zero of the numerators."""
        ring, rates = self.local.system.ring, self.local.system.rates
        top = jacobian([factored(ring, rate.num) for rate in rates], ring.symbols[:2])
        return sp.ImmutableMatrix(2, 2, lambda i, j: top[i, j] / factored(ring, rates[i].den))

    @property
    def triangular(self) -> bool:
        """Whether the eigenvalues are the diagonal entries."""
        return not (self.local.jacobian[0][1] and self.local.jacobian[1][0])

    def invariants(self, *, split: bool) -> list[Formula]:
        """The trace, the determinant and, with `split`, what tells a node from a focus."""
        local, (trace, det) = self.local, trace_and_det(self.matrix)
        rows = [(TRACE, local.trace, trace), (DET, local.det, det)]
        if split:
            rows.append((SPLIT, local.trace**2 - 4 * local.det, trace**2 - 4 * det))
        return [self.formula(*row) for row in rows]

    def taylor(self, basis: Any) -> coefficients.Taylor:
        """The Taylor coefficients in a basis, with the derivatives not taken."""
        system = self.local.system
        ring, vectors = system.ring, [[self.show(entry) for entry in vector] for vector in basis]
        numerators = [factored(ring, p) for p in system.numerators]
        return coefficients.taylor(
            numerators, factored(ring, system.denominator), ring.symbols[:2], vectors
        )

    def companion(self, basis: Any) -> Words:
        """The coordinates in which the linear part is ξ' = η, η' = -det ξ, in words."""
        state = self.local.system.ring.symbols[int(not basis[1][1])]
        return words(
            "Let {} be the displacement of {} and {} the linear part of {}",
            XI,
            state,
            ETA,
            Prime(XI),
        )


def explain(recorder: Recorder, writer: ValueWriter, found: Classification, opening: Words) -> None:
    """The argument of the method that classified a point, after some `opening` words."""
    if found.integral is not None:
        _centre(recorder, writer, found, opening)
    elif found.basis is not None:
        tell = {"focal value": _focus, "centre manifold": _manifold, "cusp": _cusp}[found.method]
        tell(recorder, writer, found, opening)


def _focus(recorder: Recorder, writer: ValueWriter, found: Classification, opening: Words) -> None:
    """A weak focus, by its first focal value that is not zero."""
    name = Label(rf"\mathcal{{L}}_{{{found.order}}}")
    first = coefficients.first_focal_value(
        writer.taylor(found.basis), trace_and_det(writer.matrix)[1]
    )
    recorder.say(
        "{}the eigenvalues are imaginary, with {}. {}. There is a function {} whose derivative "
        "along the orbits begins with {}, where",
        opening,
        equal(Label(r"\omega^2"), DET),
        writer.companion(found.basis),
        Label(r"(\omega^2 \xi^2 + \eta^2)/2 + \cdots"),
        Label(rf"{name.name} \xi^{{{2 * found.order + 2}}}"),
        show=[writer.formula(name, found.coefficient, first if found.order == 1 else None)],
    )
    recorder.say("The focus attracts if this is negative and repels if it is positive.")


def _manifold(
    recorder: Recorder, writer: ValueWriter, found: Classification, opening: Words
) -> None:
    """A simple zero eigenvalue, by the flow on the centre manifold."""
    assert found.basis is not None
    name = Label(rf"\kappa_{{{found.order}}}")
    meaning = writer.taylor(found.basis)(0, 2, 0) if found.order == 2 else None
    recorder.say(
        "{}exactly one eigenvalue is zero. With {} the coordinate along its eigenvector {}, the "
        "flow on the centre manifold is {}, where",
        opening,
        XI,
        sp.Tuple(*(readable(writer.show(entry)) for entry in found.basis[0])),
        Label(rf"\xi' = {name.name} \xi^{{{found.order}}} + \cdots"),
        show=[writer.formula(name, found.coefficient, meaning)],
    )
    recorder.say(
        "A leading term of even order makes a saddle-node."
        if found.order % 2 == 0
        else "A leading term of odd order makes a topological node if it has the sign of the "
        "trace, and a topological saddle otherwise."
    )


def _cusp(recorder: Recorder, writer: ValueWriter, found: Classification, opening: Words) -> None:
    """A nilpotent cusp, by its quadratic coefficient."""
    recorder.say(
        "{}the Jacobian is nilpotent. {}. Then {}, where",
        opening,
        writer.companion(found.basis),
        Label(r"\eta' = \kappa \xi^2 + \cdots"),
        show=[
            writer.formula(Label(r"\kappa"), found.coefficient, writer.taylor(found.basis)(1, 2, 0))
        ],
    )
    recorder.say("When this is not zero, the point is a cusp.")


def _centre(recorder: Recorder, writer: ValueWriter, found: Classification, opening: Words) -> None:
    """A centre, by a first integral."""
    system, proof = writer.local.system, found.integral
    ring, (x, y) = system.ring, system.ring.symbols[:2]
    if isinstance(proof, Separation):
        first, second = field(system)
        recorder.say(
            "{}the eigenvalues are imaginary, and the orbits satisfy",
            opening,
            show=[
                Formula(
                    Prime(y, x), factored(ring, proof.q) / factored(ring, proof.p), second / first
                )
            ],
        )
        recorder.say(
            "This is then a function of {} times a function of {}, so separating the variables "
            "gives a first integral that is analytic at the point. The point is therefore a "
            "centre.",
            x,
            y,
        )
    elif proof is not None:
        factor = sp.Mul(*(factored(ring, f) ** writer.show(e) for f, e in proof.powers))
        recorder.say(
            "{}the eigenvalues are imaginary, and the field times {} has zero divergence. So "
            "there is a first integral that is analytic at the point, which is therefore a "
            "centre.",
            opening,
            factor * factored(ring, system.denominator),
        )
