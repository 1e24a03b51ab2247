"""`construct`: build a protograph from a combinatorial design."""

from ..findings.existence import Built, NoConstruction, RefutedByTheorem
from ..findings.result import Result
from ..models.checker import confirmed_in_block_order
from ..models.parameters import Parameters
from ..models.protograph import Protograph
from ..running.provenance import recorded
from .catalogue import constructions_for
from .theorems import theorem_against


@recorded
def construct(
    *,
    J: int,
    dc: int | None = None,
    L: int | None = None,
    dv: int = 3,
    n2: int | None = None,
    girth: int = 14,
) -> Result:
    """With no `n2`, take the construction with the most double edges.

    The status is unknown where no construction is known, and infeasible only where `n2` is given
    and one of the paper's theorems rules it out.

    >>> construct(J=11, dc=6).method
    'case 1 (Steiner triple system)'
    """
    size = Parameters.checked(J=J, L=L, dv=dv, dc=dc, n2=0 if n2 is None else n2, girth=girth)
    if built := checked_construction(size, any_n2=n2 is None):
        name, protograph = built
        return Result.of(size.with_n2(protograph.n2).to_json(), Built(name), protograph=protograph)
    parameters = size.to_json() | {"n2": None if n2 is None else size.n2}
    if n2 is not None and (theorem := theorem_against(size)):
        return Result.of(parameters, RefutedByTheorem(theorem))
    return Result.of(parameters, NoConstruction())


def checked_construction(
    size: Parameters, *, any_n2: bool = False
) -> tuple[str, Protograph] | None:
    for construction in constructions_for(size):
        if (any_n2 or construction.parameters.n2 == size.n2) and (
            matrix := construction.build()
        ) is not None:
            return construction.name, confirmed_in_block_order(matrix, construction.parameters)
    return None
