"""The meanings of the words and the patterns that an argument uses."""

import re
from collections.abc import Iterator, Sequence

from ...findings.explanations import pattern_in_words
from ...models.parameters import MAX_GIRTH
from ...models.patterns import patterns

# Each after the expression that finds its word.
_MEANINGS = (
    (r"\blines?\b", "A line is a row or a column."),
    (
        r"\bdoubled\b|\bplain\b",
        "A row or a column is doubled if it has an entry 2, which is a double edge, and is plain "
        "otherwise.",
    ),
    (
        r"\bmeet|\bmet\b",
        "Two rows meet in each column where both have an edge, and two columns likewise in a row.",
    ),
    (r"\bcells?\b", "A cell is one entry of the matrix."),
    (r"\bblock F\b", "Block F is where the plain rows cross the doubled columns."),
    (r"\b[468]-cycles?\b", "These cycles are the protograph's own, and their edges are counted."),
    (r"\bsteps?\b", "A step goes along one edge, from a row to a column or back."),
    (r"\bC\(", "C(a, b) is the number of ways to choose b things from a."),
)


def meanings(lines: Sequence[str]) -> Iterator[str]:
    text = " ".join(lines)
    yield from (meaning for word, meaning in _MEANINGS if re.search(word, text))
    for length in range(6, MAX_GIRTH, 2):
        yield from (pattern_in_words(own) for own in patterns(length) if own.name in text)
