"""The exact values of a JSON report: writing them as text, and reading that text back."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from typing import Any

import sympy as sp
from sympy.printing.str import StrPrinter

from predprey.errors import LimitError, ModelError
from predprey.syntax import expression as ex
from predprey.syntax.limits import MAX_BITS, MAX_BYTES, MAX_EXPONENT, MAX_NESTING
from predprey.syntax.parsing.tokens import NUMBER, Source

_CONSTANTS = {"True": sp.true, "False": sp.false, "oo": sp.oo, "zoo": sp.zoo, "nan": sp.nan}
_FUNCTIONS = ex.FUNCTIONS | {
    name: getattr(sp, name)
    for name in (
        *("Abs", "sign", "Min", "Max", "floor", "ceiling", "re", "im", "conjugate"),
        *("asin", "acos", "atan2", "cot", "Eq", "Ne", "Integral"),
    )
}
_TOKEN = re.compile(rf"Symbol\('\w+'\)|{NUMBER}j?|\w+|\*\*|[<>]=|\S")
_LARGEST = 10**300  # under a function or in an exponent, where sympy may need that many digits


class _ValuePrinter(StrPrinter):
    """Sympy's syntax, in which a bare E, I or pi is always one of the model's names."""

    def _print_Exp1(self, _: Any) -> str:
        return "exp(1)"

    def _print_ImaginaryUnit(self, _: Any) -> str:
        return "sqrt(-1)"

    def _print_Pi(self, _: Any) -> str:
        return "acos(-1)"

    def _print_Symbol(self, symbol: Any) -> str:
        return f"Symbol('{symbol.name}')" if symbol.name in _CONSTANTS else str(symbol.name)


def json_text(value: sp.Basic) -> str:
    """The text that `read_json_value` reads back as the value."""
    return str(_ValuePrinter({"order": None}).doprint(value))


def read_json_value(value: Any) -> Any:
    """Turn the exact values of a JSON report back into sympy objects.

    Every name is a plain symbol, `gamma`, `E` and `lambda` too, and nothing is evaluated as code.

    Args:
        value: The text of an exact value, or a list or dict, which is read item by item.

    Returns:
        The value in sympy. JSON's numbers, booleans and null stay as they are.

    Examples:
        >>> pp.read_json_value(["gamma*E/lambda", "sqrt(8)/3"])
        [E*gamma/lambda, 2*sqrt(2)/3]
    """
    if value is None or isinstance(value, int | float):
        return value
    try:
        if isinstance(value, list | tuple):
            return list(map(read_json_value, value))
        if isinstance(value, Mapping):
            return {key: read_json_value(item) for key, item in value.items()}
        if not isinstance(value, str):
            raise ModelError(f"Expected a value from a JSON report, not {type(value).__name__}.")
        if len(value) > 10 * MAX_BYTES:
            raise LimitError(f"The value is longer than {10 * MAX_BYTES:,} characters.")
        return _ValueParser(value).whole()
    except RecursionError:
        raise LimitError("The value nests too deeply.") from None


class _ValueParser:
    """Recursive descent over what sympy prints."""

    def __init__(self, text: str) -> None:
        self.source = Source(text, "the value")
        self.tokens = [*((m[0], m.start()) for m in _TOKEN.finditer(text)), ("", len(text))]
        self.position = self.depth = 0

    def take(self, *symbols: str) -> str:
        token = self.tokens[self.position][0]
        if token not in symbols:
            return ""
        self.position += 1
        return token

    def expect(self, fine: Any, what: str) -> None:
        if not fine:
            self.source.fail(f"expected {what}.", self.tokens[self.position][1])

    def whole(self) -> Any:
        try:
            value = self.either()
        except ModelError:
            raise
        except (TypeError, ValueError, ArithmeticError, AttributeError, IndexError) as error:
            raise ModelError(f"{self.source.text[:60]!r} is no exact value: {error}") from None
        self.expect(self.position == len(self.tokens) - 1, "an operator, or the end")
        return value

    def joined(self, symbol: str, rule: Callable[[], Any], build: Callable[..., Any]) -> Any:
        parts = [rule()]
        while self.take(symbol):
            parts.append(rule())
        return build(*parts) if parts[1:] else parts[0]

    def either(self) -> Any:
        return self.joined("|", lambda: self.joined("&", self.relation, sp.And), sp.Or)

    def relation(self) -> Any:
        left = self.sum()
        op = self.take("<", "<=", ">", ">=")
        return sp.Rel(left, self.sum(), op, evaluate=False) if op else left

    def sum(self) -> Any:
        terms = [self.product()]
        while op := self.take("+", "-"):
            terms.append(self.product(-1 if op == "-" else 1))
        return sp.Add(*terms) if terms[1:] else terms[0]

    def product(self, sign: int = 1) -> Any:
        sign = -sign if self.take("-") else sign
        factors = [self.power()] if sign > 0 else [sp.S.NegativeOne, self.power()]
        while op := self.take("*", "/"):
            factors.append(self.power() if op == "*" else 1 / self.power())
        return sp.Mul(*factors) if factors[1:] else factors[0]

    def power(self) -> Any:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise LimitError(f"The value nests deeper than {MAX_NESTING} levels.")
        value = sp.Not(self.power()) if self.take("~") else self.atom()
        if self.take("**"):
            value = _power(value, -self.power() if self.take("-") else self.power())
        self.depth -= 1
        return value

    def atom(self) -> Any:
        token = self.tokens[self.position][0]
        self.expect(re.match(r"[\w(]|\.[0-9]", token), "a number, a name or a bracket")
        self.position += 1
        if token == "(":
            (inside, *more) = self.arguments()
            return sp.Tuple(inside, *more) if more else inside
        if re.match(r"[0-9.]", token):
            return _number(token)
        if token.startswith("Symbol("):
            return sp.Symbol(token.split("'")[1])
        if not self.take("("):
            return _CONSTANTS[token] if token in _CONSTANTS else sp.Symbol(token)
        if token != "CRootOf" and token not in _FUNCTIONS:
            raise ModelError(f"{token[:40]} is not a function that a report's values hold.")
        return _call(token, self.arguments())

    def arguments(self) -> list[Any]:
        found: list[Any] = [self.either()]
        while self.take(","):
            found.append(self.either())
        self.expect(self.take(")"), "a closing bracket")
        return found


def _number(token: str) -> Any:
    """An integer, a float, or an imaginary float such as `2.5j`."""
    if token.isdigit():
        return sp.Integer(int(token))
    return sp.Float(float(token[:-1])) * sp.I if token[-1] == "j" else sp.Float(float(token))


def _power(base: Any, exponent: Any) -> Any:
    """Sympy multiplies out a power of a number at once, however long it comes out."""
    if exponent.is_number:
        bits = max([(abs(n.p) * n.q).bit_length() for n in base.atoms(sp.Rational)], default=1)
        if not abs(exponent) * bits < 100 * MAX_BITS:
            raise LimitError("A power in the value is too large.")
    return base**exponent


def _call(name: str, arguments: list[Any]) -> Any:
    """One of the known functions at its arguments, unless that is too large to compute."""
    if name in ("Eq", "Ne"):
        return _FUNCTIONS[name](*arguments, evaluate=False)
    if name == "CRootOf":
        polynomial, index = arguments
        if sum(abs(p.exp) for p in polynomial.atoms(sp.Pow)) > MAX_EXPONENT**2:
            raise LimitError("The degree of a polynomial in the value is too large.")
        try:
            return sp.CRootOf(polynomial, index)
        except (sp.polys.polyerrors.BasePolynomialError, NotImplementedError):
            raise ModelError("CRootOf takes a polynomial in one name, and an index.") from None
    if name != "sqrt" and any(a.is_number and abs(a.n(3)) > _LARGEST for a in arguments):
        raise LimitError(f"A number under {name} in the value is too large.")
    return _FUNCTIONS[name](*arguments)
