"""A model's preferred scales and names for `rescale`."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from predprey.errors import ModelError
from predprey.syntax import expression as ex
from predprey.syntax.expression import Node
from predprey.syntax.names import normal_name, unknown_name
from predprey.syntax.parsing import parse_formula

_KEYS = ("states", "time", "groups", "names")


@dataclass(frozen=True)
class Scales:
    """The unit of each state and of time, the new parameters, and the new states' names."""

    states: Mapping[str, Node]
    time: Node | None
    groups: Mapping[str, Node]
    names: Mapping[str, str]

    @classmethod
    def read(cls, given: Any, states: Collection[str], parameters: Collection[str]) -> Scales:
        """From a mapping such as `{"states": {"x": "K"}, "time": "1/r"}`."""
        if not isinstance(given, Mapping):
            raise ModelError(f"scales must be a mapping with the keys {', '.join(_KEYS)}.")
        for key in given:
            if key not in _KEYS:
                unknown_name(str(key), _KEYS, "scales key")

        def section(key: str) -> dict[str, Any]:
            items = given.get(key) or {}
            if not isinstance(items, Mapping):
                raise ModelError(
                    f"The {key} of a rescaling must be a mapping such as {{'x': 'K'}}."
                )
            named = {normal_name(name): value for name, value in items.items()}
            for name in named if key != "groups" else ():
                if name not in states:
                    unknown_name(name, states, "state")
            return named

        def formula(source: Any, place: str) -> Node:
            node = parse_formula(source, place)
            for name in sorted(ex.names_in(node) - set(parameters)):
                unknown_name(name, parameters, "parameter")
            return node

        time = given.get("time")
        return cls(
            {x: formula(unit, f"the scale of {x}") for x, unit in section("states").items()},
            None if time is None else formula(time, "the scale of time"),
            {
                name: formula(value, f"the group {name}")
                for name, value in section("groups").items()
            },
            {x: normal_name(new) for x, new in section("names").items()},
        )

    def avoiding(self, real: Collection[str]) -> Scales | None:
        """The scales, unless a unit holds a parameter that may now be negative."""
        units = [*self.states.values(), *filter(None, [self.time])]
        return None if ex.names_in(*units) & set(real) else self

    def at(self, values: Mapping[str, Node]) -> Scales | None:
        """The scales once some parameters are fixed; None if a unit becomes zero or infinite."""
        try:
            states = {x: ex.substitute(unit, values) for x, unit in self.states.items()}
            time = ex.substitute(self.time, values) if self.time else None
            groups = {name: ex.substitute(value, values) for name, value in self.groups.items()}
        except ZeroDivisionError:
            return None
        if ex.number(0) in (*states.values(), time):
            return None
        return Scales(states, time, {k: v for k, v in groups.items() if ex.names_in(v)}, self.names)
