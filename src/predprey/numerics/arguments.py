"""The forms in which users give numbers, points and ranges. `reading` turns them into floats."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

import sympy as sp

Name: TypeAlias = str | sp.Symbol
Real: TypeAlias = float | Fraction | str | sp.Expr

# The keys of these mappings are names.
PerState: TypeAlias = Iterable[Real] | Mapping[Any, Real] | Real
Ranges: TypeAlias = Mapping[Any, Sequence[Real]] | Sequence[Sequence[Real]] | Sequence[Real]
