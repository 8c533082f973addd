"""Exact analysis of predator-prey models, with derivations in LaTeX.

The public names are listed in `__init__.pyi`. Each is imported on first use, so that the exact
analyses never wait for numba, scipy or matplotlib.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
