"""The LDPC codes of DVB-S2, without the outer BCH code. In its order of bits, z is 1."""

from ..codes.family import Family
from ..formats.layouts.addresses import from_addresses
from .base import Size, Standard, listed, require, sizes_in, table


def _build(size: Size, _variant: str | None) -> Family:
    require(size, sizes_in("dvb_s2"), "dvb-s2")
    return Family(from_addresses(table("dvb_s2")[f"{size.n}-{size.k}"], size.n))


DVB_S2 = Standard(
    "DVB-S2 (ETSI EN 302 307-1)",
    "daniestevez/ldpc-toolbox",
    lambda: listed(sizes_in("dvb_s2")),
    _build,
)
