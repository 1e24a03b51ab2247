"""Design quasi-cyclic LDPC codes of large girth.

>>> import designer
>>> designer.solve(J=15, L=30, dv=3, n2=12).protograph
<Protograph 15×30, n2 = 12>

Names load on first use, so that importing the package costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .analysis.analyze import Analysis as Analysis
    from .analysis.analyze import analyze as analyze
    from .certificates.export import export_model as export_model
    from .claims.compare import compare as compare
    from .claims.report import Verification as Verification
    from .claims.verify import verify as verify
    from .code import Code as Code
    from .constructions.construct import construct as construct
    from .constructions.peg import peg as peg
    from .converting import convert as convert
    from .family import Family as Family
    from .feasibility.solve import solve as solve
    from .formats.reading import read as read
    from .formats.text import FormatWarning as FormatWarning
    from .formats.writing import write as write
    from .lifting.lift import lift as lift
    from .models.checker import shortest_inevitable_cycle as shortest_inevitable_cycle
    from .models.errors import CheckFailed as CheckFailed
    from .models.errors import InputError as InputError
    from .models.patterns import patterns as patterns
    from .models.protograph import Protograph as Protograph
    from .optimizing.optimize import optimize as optimize
    from .result import Result as Result
    from .running import Interrupted as Interrupted
    from .running import NothingDone as NothingDone
    from .searching.search import search as search
    from .simulation.decoder import Decoder as Decoder
    from .simulation.encoder import Encoder as Encoder
    from .simulation.points import Simulation as Simulation
    from .simulation.simulate import simulate as simulate
    from .simulation.vectors import vectors as vectors
    from .solvers.problem import Status as Status
    from .standards.standard import standard as standard
    from .sweeps.sweep import Sweep as Sweep
    from .sweeps.sweep import sweep as sweep

_MODULES = {
    "Analysis": "analysis.analyze",
    "CheckFailed": "models.errors",
    "Code": "code",
    "Decoder": "simulation.decoder",
    "Encoder": "simulation.encoder",
    "Family": "family",
    "FormatWarning": "formats.text",
    "InputError": "models.errors",
    "Interrupted": "running",
    "NothingDone": "running",
    "Protograph": "models.protograph",
    "Result": "result",
    "Simulation": "simulation.points",
    "Status": "solvers.problem",
    "Sweep": "sweeps.sweep",
    "Verification": "claims.report",
    "analyze": "analysis.analyze",
    "compare": "claims.compare",
    "construct": "constructions.construct",
    "convert": "converting",
    "export_model": "certificates.export",
    "lift": "lifting.lift",
    "optimize": "optimizing.optimize",
    "patterns": "models.patterns",
    "peg": "constructions.peg",
    "read": "formats.reading",
    "search": "searching.search",
    "shortest_inevitable_cycle": "models.checker",
    "simulate": "simulation.simulate",
    "solve": "feasibility.solve",
    "standard": "standards.standard",
    "sweep": "sweeps.sweep",
    "vectors": "simulation.vectors",
    "verify": "claims.verify",
    "write": "formats.writing",
}
__all__ = list(_MODULES)


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_MODULES[name]}", __name__), name)


def __dir__() -> list[str]:
    return __all__
