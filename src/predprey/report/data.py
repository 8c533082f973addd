"""A report as JSON. What is written under a version's number never changes its meaning."""

from __future__ import annotations

import json
import math
import numbers
from collections.abc import Mapping
from enum import Enum
from typing import Any

import sympy as sp

from predprey.errors import Undecided
from predprey.formats.values import json_text
from predprey.model import Model
from predprey.result import Collection, Result
from predprey.runtime.budget import time_limit
from predprey.typeset.plain import sentence

VERSION = 1

_EQUILIBRIUM = "point kind stable positive jacobian trace det"
# For each class, its "object" in the file and the members that are written.
_RECORDS = {
    "Preface": ("model", "model"),
    "Rescaling": ("rescaling", "model groups states time_factor"),
    "Equilibria": ("equilibria", ""),
    "NumericalEquilibria": ("equilibria", "window"),
    "Equilibrium": ("equilibrium", f"{_EQUILIBRIUM} root polynomial exists_if cases curve"),
    "NumericalEquilibrium": ("equilibrium", f"{_EQUILIBRIUM} error"),
    "Counts": ("count", "variable polynomial discriminant cases"),
    "CountCase": ("case", "condition witness"),
    "BifurcationSet": ("bifurcation set", "kind polynomial conditions chart"),
    "Parametrisation": ("chart", "variables definitions conditions"),
    "BifurcationPoints": ("bifurcation points", ""),
    "BifurcationPoint": ("bifurcation point", "kind values point"),
    "NormalForm": ("normal form", "kind coefficients codimension convention cases"),
    "TypeCase": ("case", "condition kind type codimension witness"),
    "Atlas": ("atlas", ""),
    "Configuration": ("configuration", "positive boundary witness"),
    "BlowUp": ("blow-up", "point domain_sectors"),
    "Infinity": ("infinity", "degree"),
    "PointAtInfinity": ("point at infinity", "direction kind domain_sectors"),
    "GlobalDynamics": (
        "global dynamics",
        "bounded permanent no_cycles globally_stable cycle first_integral lyapunov "
        "invariant_regions extinction connections",
    ),
    "Theorem": ("theorem", "verdict condition function region equilibrium"),
    "LimitCycles": ("limit cycles", ""),
    "Cycle": ("limit cycle", "period multiplier stable error"),
    "Turing": ("turing", "diffusion possible"),
    "Onset": ("onset", "point root polynomial condition critical_ratio faster wavenumber unstable"),
    "AmplitudeEquations": ("amplitude equations", ""),
    "Amplitudes": ("amplitudes", "point critical_ratio coefficients type stripes hexagons"),
    "SymmetryBreaking": ("symmetry breaking", ""),
    "SymmetricEquilibrium": (
        "symmetric equilibrium",
        "point root polynomial determinant threshold sink",
    ),
    "Paper": ("paper", "title citation"),
    "Claim": ("claim", "id statement verdict counterexample correction"),
    "Unfinished": ("unfinished", "subject"),
}


def _member(value: Any, name: str) -> Any:
    try:
        # Beyond codimension one an implicit equation takes minutes, and its chart says more.
        if name == "polynomial" and getattr(getattr(value, "kind", None), "codimension", 1) > 1:
            return None
        with time_limit(value.time_allowed if isinstance(value, Result) else None):
            return _encoded(getattr(value, name))
    except Undecided as error:
        return {"undecided": error.reason}


def _record(value: Any) -> dict[str, Any] | None:
    known = (_RECORDS[c.__name__] for c in type(value).__mro__ if c.__name__ in _RECORDS)
    kind, members = next(known, (None, ""))
    if kind is None:
        return None
    names = members.split() + ["evidence", "reason"] * isinstance(value, Result)
    record = {"object": kind, **{name: _member(value, name) for name in names}}
    if isinstance(value, Mapping):
        record["values"] = _encoded(dict(value))
    if isinstance(value, Collection):
        record |= {"complete": _member(value, "complete"), "items": _member(value, "_items")}
    return record


def _encoded(value: Any) -> Any:
    """An exact value is a string in sympy's syntax, and a JSON fraction is always numerical."""
    if isinstance(value, Enum):
        return value.value
    if value is None or isinstance(value, bool | str | int):
        return value
    if isinstance(value, Model):
        return _model(value)
    if hasattr(value, "tolist"):
        return _encoded(value.tolist())
    if isinstance(value, sp.Float | float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, sp.Basic) and not isinstance(value, sp.Tuple):
        return json_text(value)
    if isinstance(value, numbers.Number):
        return str(value)
    if record := _record(value):
        return record
    if isinstance(value, Mapping):
        return {str(_encoded(key)): _encoded(item) for key, item in value.items()}
    if isinstance(value, tuple | list | sp.Tuple):
        return list(map(_encoded, value))
    return repr(value) if isinstance(value, Result) else None


def _model(model: Model) -> dict[str, Any]:
    equations = dict(zip(model.states, model.field, strict=True))
    members = ("parameters", "real", "assumptions", "domain", "defaults")
    return {"equations": _encoded(equations), **{m: _encoded(getattr(model, m)) for m in members}}


def to_json(report: Any) -> str:
    def section(s: Any) -> dict[str, Any]:
        sources = ((getattr(result, "source", None), result) for result in s.results)
        results = (result if source is None else source for source, result in sources)
        return {
            "title": s.title,
            "summary": [sentence(line, s.derivation.variables) for line in s.summary_lines],
            "results": list(filter(None, map(_record, results))),
        }

    document = {
        "format": "predprey report",
        "format_version": VERSION,
        **{name: _encoded(getattr(report, name)) for name in ("title", "evidence", "reason")},
        "model": _model(report.model),
        "sections": list(map(section, report.sections)),
    }
    # With </ escaped, the file can be pasted into a page's script element.
    return json.dumps(document, indent=1, allow_nan=False).replace("</", "<\\/") + "\n"
