"""Espinosa Pérez (2017): from one species to Bazykin's models."""

from __future__ import annotations

from predprey.papers import bazykin, growth_laws
from predprey.papers.paper import READING, Paper

PAPER = Paper(
    "espinosa2017",
    [*growth_laws.CLAIMS, *bazykin.COMPETITION, *bazykin.MODEL_1, *bazykin.MODEL_2],
    citation="D. Espinosa Pérez, Dinámica no lineal de poblaciones, predoctoral project, "
    "Universidad Autónoma Metropolitana–Iztapalapa, 2017",
    note="Of its figures only the captions were read. " + READING,
)
