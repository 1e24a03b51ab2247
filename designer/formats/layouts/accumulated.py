"""DVB-S2's codes as circulants of size 360.

With q = (n - k)/360, check i and parity bit i both move to place i // q of block i mod q. Every
block is then a sum of circulants, except that the first check lacks the last bit.
"""

import numpy as np

from ...codes.code import Code
from ...models.arrays import Array
from ...models.errors import InputError

Z = 360


def places_in_the_standard(m: int, n: int) -> Array:
    """For each column of the circulant form. Its checks move as its last m columns do."""
    parity = np.arange(m).reshape(Z, m // Z).T.ravel()
    return np.concatenate([np.arange(n - m), n - m + parity])


def circulant_form(code: Code) -> Code | None:
    """With the missing one filled in. None if the code has no such form."""
    m, n = code.m, code.n
    if code.z != 1 or m % Z or n % Z or m >= n or code.to_sparse()[0, n - 1]:
        return None
    new_place = np.argsort(places_in_the_standard(m, n))
    rows = new_place[n - m + np.append(code.edge_rows, 0)] - (n - m)
    columns = new_place[np.append(code.edge_columns, n - 1)]
    ones = np.column_stack([rows // Z, columns // Z, (columns - rows) % Z])
    circulants, counts = np.unique(ones, axis=0, return_counts=True)
    return Code((m // Z, n // Z), Z, *circulants.T) if (counts == Z).all() else None


def standard_form(form: Code) -> Code:
    m, n, ones = form.m, form.n, form.to_sparse().tocoo()
    is_kept = (ones.row != 0) | (ones.col != n - 1)
    if form.z != Z or m >= n or is_kept.all():
        raise InputError(f"with MISSING_ONE, Z must be {Z} and the first check have the last bit")
    places = places_in_the_standard(m, n)
    rows, columns = places[n - m + ones.row[is_kept]] - (n - m), places[ones.col[is_kept]]
    return Code((m, n), 1, rows, columns, np.zeros(len(rows)))
