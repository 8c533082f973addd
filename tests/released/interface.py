"""Describes what a program can use: names, arguments, members of results, flags and JSON keys.

With a release first on the path, `python tests/released/interface.py > tests/released/NAME.json`
records that release. Results are reached by calls, so their classes may be renamed or moved.
"""

import dataclasses
import inspect
import json
import tempfile
from collections.abc import Mapping
from enum import Enum
from pathlib import Path

import typer

import predprey as pp
from predprey import cli

HOLLING = pp.Model("x' = x*(1 - x/K) - x*y/(1 + x); y' = y*(x/(1 + x) - 1/2)")
VOLTERRA = pp.Model("x' = x*(1 - x - y); y' = y*(x - c)")
TAKENS = pp.Model("x' = y; y' = a + b*y + x^2 + x*y", real="a b", domain="plane")
CHAIN = pp.Model("x' = x*(1 - x - y); y' = y*(x - c - z); z' = z*(y - 1/4)")
IVLEV = pp.Model("x' = x*(1 - x/4) - y*(1 - exp(-x)); y' = y*(1/2 - exp(-x))")
SCHNAKENBERG = pp.Model("x' = 1/10 - x + x^2*y; y' = 9/10 - x^2*y")
ROOTED = pp.Model("x' = x*(1 - x) - sqrt(x)*y; y' = y*(sqrt(x) - c)")

CALLS = {
    "model": pp.models.leslie,
    "rescale": lambda: pp.rescale(HOLLING),
    "equilibria": lambda: pp.equilibria(VOLTERRA),
    "equilibria at a point": lambda: pp.equilibria(HOLLING.at(K=4)),
    "equilibria of three states": lambda: pp.equilibria(CHAIN),
    "equilibria of three states at a point": lambda: pp.equilibria(CHAIN.at(c="1/2")),
    "equilibria with roots": lambda: pp.equilibria(ROOTED),
    "numerical equilibria": lambda: pp.equilibria(IVLEV),
    "count_equilibria": lambda: pp.count_equilibria(VOLTERRA),
    "hopf_surface": lambda: pp.hopf_surface(HOLLING),
    "hopf_surface of three states": lambda: pp.hopf_surface(CHAIN),
    "bifurcation_set": lambda: pp.bifurcation_set(TAKENS, "bogdanov-takens"),
    "bifurcation_points": lambda: pp.bifurcation_points(TAKENS, "bogdanov-takens"),
    "normal_form": lambda: pp.normal_form(HOLLING, pp.hopf_surface(HOLLING)),
    "prove": lambda: pp.prove(VOLTERRA, "count == 1"),
    "atlas": lambda: pp.atlas(TAKENS),
    "blow_up": lambda: pp.blow_up(TAKENS.at(a=0, b=0), (0, 0)),
    "infinity": lambda: pp.infinity(VOLTERRA),
    "global_dynamics": lambda: pp.global_dynamics(VOLTERRA),
    "certify": lambda: pp.certify(VOLTERRA, dulac="1/(x*y)"),
    "homogeneous_stability": lambda: pp.homogeneous_stability(VOLTERRA),
    "turing": lambda: pp.turing(SCHNAKENBERG),
    "amplitude_equations": lambda: pp.amplitude_equations(SCHNAKENBERG),
    "symmetry_breaking": lambda: pp.symmetry_breaking(SCHNAKENBERG),
    "pattern": lambda: pp.pattern(SCHNAKENBERG, (1, 1), 3, points=16),
    "orbit": lambda: pp.orbit(HOLLING.at(K=4), (1, 1), 5),
    "limit_cycles": lambda: pp.limit_cycles(HOLLING.at(K=4)),
    "separatrices": lambda: pp.separatrices(HOLLING.at(K=2)),
    "basins": lambda: pp.basins(HOLLING.at(K=2), resolution=8),
    "continuation": lambda: pp.continuation(HOLLING, {"K": (2, 4)}),
    "continuation in a plane": lambda: pp.continuation(TAKENS, {"a": (-1, 1), "b": (-1, 1)}),
    "sweep": lambda: pp.sweep(HOLLING, {"K": [2, 4]}),
    "analyze": lambda: pp.analyze(VOLTERRA),
    "subject": lambda: pp.papers.about(VOLTERRA),
    "statement": lambda: pp.papers.about(VOLTERRA).always("count <= 1"),
}
REPORTS = {
    "free": lambda: pp.analyze(HOLLING),
    "two parameters": lambda: pp.analyze(TAKENS),
    "numerical": lambda: pp.analyze(IVLEV),
    "space": lambda: pp.analyze(SCHNAKENBERG, diffusion=(1, 10), migration=(1, 10)),
}


def arguments(function):
    """Each as its name, its kind, and its default where that has a plain spelling."""
    try:
        found = inspect.signature(function).parameters.values()
    except ValueError:
        return []

    def default(p):
        plain = isinstance(p.default, str | int | float | tuple | None)
        return "required" if p.default is p.empty else repr(p.default) if plain else "optional"

    return [[p.name, p.kind.name, default(p)] for p in found if not p.name.startswith("_")]


def is_ours(value):
    return getattr(type(value), "__module__", "").startswith("predprey")


def members(value, path, found, seen, only):
    """Notes the public members of a result, and of the first result within each member.

    Unless `only` is None, members that it does not list are passed over.
    """
    if isinstance(value, Enum | str) or (only is None and type(value) in seen):
        return found
    if not is_ours(value) or (isinstance(value, dict) and not dataclasses.is_dataclass(value)):
        items = value.values() if isinstance(value, Mapping) else value
        for item in list(items)[:1] if isinstance(value, tuple | list | Mapping) else ():
            members(item, f"{path}[0]", found, seen, only)
        return found
    if only is not None and not any(name.startswith(path) for name in only):
        return found
    seen.add(type(value))
    for name in (name for name in dir(value) if not name.startswith("_")):
        if only is not None and f"{path}.{name}" not in only:
            continue
        try:
            member = getattr(value, name)
        except pp.PredpreyError:
            member = None
        found[f"{path}.{name}"] = arguments(member) if inspect.ismethod(member) else []
        if name not in ("derivation", "hypotheses", "model") or path == "rescale":
            members(member, f"{path}.{name}", found, seen, only)
    for protocol in ("__len__", "__iter__", "__getitem__", "__bool__", "__call__"):
        if hasattr(value, protocol):
            found[f"{path}.{protocol}"] = []
    if hasattr(value, "complete") and hasattr(value, "__len__") and len(value):
        for k in (0, -1):
            members(value[k], f"{path}[{k}]", found, seen, only)
    return found


def names(module=pp, path="pp"):
    own = [k for k, v in vars(module).items() if getattr(v, "__module__", "") == module.__name__]
    for name in getattr(module, "__all__", [k for k in own if not k.startswith("_")]):
        value, place = getattr(module, name), f"{path}.{name}"
        is_enum = inspect.isclass(value) and issubclass(value, Enum)
        yield place, arguments(value) if callable(value) and not is_enum else []
        if inspect.ismodule(value):
            yield from names(value, place)
        elif is_enum:
            yield from ((f"{place}.{member.name} = {member.value}", []) for member in value)
        elif inspect.isclass(value) and not issubclass(value, Exception):
            for key in (key for key in dir(value) if not key.startswith("_")):
                member = getattr(value, key)
                yield f"{place}.{key}", arguments(member) if inspect.isfunction(member) else []


def flags():
    top = typer.main.get_command(cli.app)
    for name, command in {"": top, **top.commands}.items():
        yield f"predprey {name}", []
        for parameter in command.params:
            options = (*parameter.opts, *parameter.secondary_opts)
            yield from ((f"predprey {name} {o}", []) for o in options if o.startswith("-"))


def keys(report):
    def walk(value, owner):
        if isinstance(value, dict):
            kind = value.get("object", owner if "equations" not in value else "a model")
            for key, item in value.items():
                yield from [(f"{kind}: {key}", [])] if kind else ()
                yield from walk(item, "section" if key == "sections" else None)
        for item in value if isinstance(value, list) else ():
            yield from walk(item, owner)

    with tempfile.TemporaryDirectory() as folder:
        return walk(json.loads(report.save(Path(folder) / "report.json").read_text()), "report")


def describe(part, only=None):
    """A mapping from each thing of that part to its arguments."""
    if part in CALLS:
        return members(CALLS[part](), part, {}, set(), only)
    if part.startswith("JSON"):
        return dict(keys(REPORTS[part.removeprefix("JSON, ")]()))
    return dict({"names": names, "flags": flags}[part]())


PARTS = ["names", "flags", *CALLS, *(f"JSON, {name}" for name in REPORTS)]

if __name__ == "__main__":
    blocks = []
    for part in PARTS:
        rows = (f" {json.dumps(k)}: {json.dumps(v)}" for k, v in sorted(describe(part).items()))
        blocks.append(json.dumps(part) + ": {\n" + ",\n".join(rows) + "\n}")
    print("{\n" + ",\n".join(blocks) + "\n}")
