"""Reading SBML, through libSBML."""

from predprey.formats.sbml.document import read

__all__ = ["read"]
