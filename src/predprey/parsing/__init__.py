"""Text to syntax trees. Nothing is ever evaluated as code."""

from predprey.parsing.formulas import TextParser as _Parser
from predprey.parsing.formulas import parse_condition, parse_formula

__all__ = ["_Parser", "parse_condition", "parse_formula"]
