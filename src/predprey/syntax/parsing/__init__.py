"""Text to syntax trees. Nothing is ever evaluated as code."""

from predprey.syntax.parsing.formulas import parse_condition, parse_formula

__all__ = ["parse_condition", "parse_formula"]
