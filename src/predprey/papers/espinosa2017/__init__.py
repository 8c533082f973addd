"""Espinosa Pérez (2017): from one species to Bazykin's models."""

from __future__ import annotations

from predprey.models import citations
from predprey.papers.espinosa2017 import competition, growth_laws, model_1, model_2
from predprey.papers.paper import READING, Paper

PAPER = Paper(
    "espinosa2017",
    [*growth_laws.CLAIMS, *competition.CLAIMS, *model_1.CLAIMS, *model_2.CLAIMS],
    citation=citations.ESPINOSA_2017,
    note="Of its figures only the captions were read. " + READING,
)
