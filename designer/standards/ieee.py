"""Wi-Fi and WiMAX. Both have 24 block columns and a dual diagonal."""

from fractions import Fraction

from ..codes.family import Family
from ..models.errors import InputError
from .base import Size, Standard, listed, require, single_circulants, sizes_in, table

_COLUMNS = 24
_WIMAX_Z, _WIMAX_RATES = range(24, 97, 4), ("1/2", "2/3", "3/4", "5/6")


def _wifi(size: Size, _variant: str | None) -> Family:
    require(size, sizes_in("wifi"), "wifi")
    return Family(single_circulants(table("wifi")[f"{size.n}-{size.k}"], size.n // _COLUMNS))


def _wimax(size: Size, variant: str | None) -> Family:
    lengths = [_COLUMNS * z for z in _WIMAX_Z]
    require(size, [Size(n, int(n * Fraction(r))) for n in lengths for r in _WIMAX_RATES], "wimax")
    name, z = str(Fraction(size.k, size.n)), size.n // _COLUMNS
    if name not in table("wimax"):
        name += variant or "A"
    elif variant:
        raise InputError(f"wimax has one code of rate {name}, so it takes no variant")
    # The table is for the largest z. One code reduces its shifts, and the others scale them.
    shift = int if name == "2/3A" else lambda s: s * z // _WIMAX_Z[-1]
    return Family(single_circulants(table("wimax")[name], z, shift))


WIFI = Standard("Wi-Fi (IEEE 802.11n)", "YairMZ/LDPC", lambda: listed(sizes_in("wifi")), _wifi)
WIMAX = Standard(
    "WiMAX (IEEE 802.16e)",
    "dshekhalev/FEC",
    lambda: (
        f"n = 576, 672, ... 2304 at the rates {', '.join(_WIMAX_RATES)}; for 2/3 and 3/4, "
        "--variant "
        "picks code A (the default) or B"
    ),
    _wimax,
    ("A", "B"),
)
