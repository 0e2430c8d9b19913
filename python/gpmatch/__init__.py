"""Generalised pattern matching: any rule for which symbols match, with mismatches and indels.

>>> import gpmatch
>>> primer = gpmatch.Matcher(gpmatch.Relation.dna(), "GTGYCAGC", max_mismatches=1, strands="both")
>>> primer.find("TTGTGCCAGCTTGCTGTCACAA")["position"]
array([ 2, 12])

Positions count from 0. `gpmatch.io` reads files, and `gpmatch.codes` has superimposed codes.
"""

from . import _core, codes, io
from ._amplicons import AmpliconFinder, PrimerPanel
from ._info import Gpu, Machine, engines, gpu, machine
from ._matcher import Matcher
from ._messages import GpmatchWarning
from ._options import Options
from ._patterns import Pattern, any_of, none_of
from ._plan import Plan
from ._relation import Relation, ScoreMatrix

__version__ = _core.version()
__all__ = [
    "AmpliconFinder",
    "GpmatchWarning",
    "Gpu",
    "Machine",
    "Matcher",
    "Options",
    "Pattern",
    "Plan",
    "PrimerPanel",
    "Relation",
    "ScoreMatrix",
    "any_of",
    "codes",
    "engines",
    "gpu",
    "io",
    "machine",
    "none_of",
]
