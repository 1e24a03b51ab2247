"""What the paper's theorems say. Only cross-checks use this: no search is pruned by it."""

from ..models.parameters import Parameters


def theorem_4_row_weights(J: int) -> list[int]:
    """The dc >= 4 for which dv = 3 and n2 = J - 2 can allow girth 14."""
    if J == 10:
        return [6]
    # residue of J mod 6 -> (the least J, the values of 2·dc - J)
    cases = {5: (11, [1]), 2: (14, [-2]), 3: (9, [-1, 1]), 1: (13, [-1]), 0: (12, [-2, 0])}
    least, offsets = cases.get(J % 6, (0, []))
    return [(J + offset) // 2 for offset in offsets if least <= J]


def theorem_against(p: Parameters) -> str | None:
    """The name of a result that rules these parameters out."""
    if p.girth >= 10 and p.n2 > p.J:
        return "the bound n2 ≤ J"
    if p.girth >= 14 and p.dv == 3 and p.dc >= 4:
        if p.n2 > p.J - 2:
            return "Theorem 3"
        if p.n2 == p.J - 2 and p.dc not in theorem_4_row_weights(p.J):
            return "Theorem 4"
    return None
