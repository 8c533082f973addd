"""The local methods survive cases that have no point, which the solver may fail to prune."""

import random
from contextlib import suppress
from functools import partial

import pytest

import predprey as pp
from predprey.algebra.fractions import Frac
from predprey.algebra.signs import NumericSigns
from predprey.analysis.kinds import Kind
from predprey.analysis.local.classification import classify
from predprey.analysis.local.germs import Local
from predprey.analysis.local.reduction import reduce
from predprey.errors import Undecided
from predprey.semialgebraic.cases import Impossible, ParametricSigns
from predprey.semialgebraic.generic import GenericSigns


def at_origin(x, y):
    model = pp.Model({"x": x, "y": y}, domain="plane")
    return Local(model.rational, lambda p: Frac(p.subs({0: 0, 1: 0})), ())


class ArbitrarySigns(ParametricSigns):
    """Any sign for what holds a parameter, and now and then the equation that one is zero."""

    def __init__(self, ring, seed):
        self.chooser, self.ring, self.zeros = random.Random(seed), ring, {}

    def simplest(self, value):
        try:
            return value.subs(self.zeros) if isinstance(value, Frac) else value
        except ZeroDivisionError:
            raise Impossible from None

    def sign(self, value):
        if not (value := self.simplest(value)):
            return 0
        sign = self.chooser.choice([-1, 0, 0, 1])
        if not sign and self.chooser.random() < 0.5:
            self.zeros[self.chooser.randrange(2, len(self.ring.names))] = Frac(self.ring.zero)
        return sign

    def is_zero(self, value):
        return not self.sign(value)

    is_negative = NumericSigns.is_negative
    first_nonzero = NumericSigns.first_nonzero


@pytest.mark.parametrize("method", [classify, partial(reduce, depth=3)])
@pytest.mark.parametrize(
    "rates",
    [("a*x + b*y + x*y", "c*x + d*y + x^2"), ("a*x + y", "b*x + c*x^2 + d*x*y + a*x^3")],
)
def test_any_signs_end_in_an_answer_or_drop_the_case(method, rates):
    local, answers, dropped = at_origin(*rates), 0, 0
    for seed in range(250):
        try:
            with suppress(Undecided):
                answers += bool(method(local, ArbitrarySigns(local.system.ring, seed)))
        except Impossible:
            dropped += 1
    assert answers > dropped > 0


def test_a_neutral_saddle_that_generic_signs_take_for_a_focus_is_undecided():
    local = at_origin("a*x + y^2", "-a*y + x^2")
    with pytest.raises(Undecided):
        reduce(local, GenericSigns(local.system.admissible), 1)


@pytest.mark.slow
def test_a_model_with_a_linear_centre_that_cannot_be_pruned():
    response = "x^2/(x^2 + y^2)"
    rates = {"x": f"x*(1 - x/a) - y*{response}", "y": f"y*({response}*y/(y + 1/3) - 1) + 3/4"}
    # On x = 0 the predator settles at 3/4, and the prey grows there at the rate 1.
    assert pp.equilibria(pp.Model(rates), timeout=15)[0].kind == Kind.SADDLE
