"""The peak memory of a script that does one job, and of one that leaves it to the peer."""

from pathlib import Path

from baselines import CASES
from timing import in_new_process

OURS = "import predprey as pp; m = pp.Model(dict(zip('xy', e))); "
THEIRS = "import baselines as b, sympy as sp; "
SCRIPTS = {
    "surfaces": (
        "pp.saddle_node_surface(m).polynomial, pp.hopf_surface(m).polynomial",
        "b.surfaces(e)",
    ),
    "equilibria": ("pp.equilibria(m.at(v))", "b.equilibria(e, v)"),
    "an orbit": (
        "pp.orbit(m.at(v), (0.7, 0.7), 2000)",
        "b.orbit(sp.Matrix(sp.sympify(e)).subs(sp.sympify(v)), (0.7, 0.7), 2000)",
    ),
}


def memory():
    setting = (
        f"import sys; sys.path.append({str(Path(__file__).parent)!r}); "
        f"e, v = {CASES['leslie-gower-holling4']!r}; "
    )
    for name, (ours, theirs) in SCRIPTS.items():
        mine, peer = (
            in_new_process("-c", setting + code)[1] for code in (OURS + ours, THEIRS + theirs)
        )
        yield f"{name}: {mine:.0f} MB, and the peer {peer:.0f} MB", None


JOBS = (memory,)
