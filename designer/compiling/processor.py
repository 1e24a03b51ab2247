"""The processor that Numba compiles for: this machine's, unless its settings name another.

Whatever follows from these must stay in this process, since a cluster's workers may differ.
"""

from llvmlite.binding import get_host_cpu_name
from numba.core import config
from numba.core.codegen import get_host_cpu_features


def _setting(name: str, of_this_machine: str) -> str:
    """An empty setting counts: NUMBA_CPU_NAME=generic gives the features "", which means none."""
    chosen = getattr(config, name)
    return of_this_machine if chosen is None else chosen


NAME = _setting("CPU_NAME", get_host_cpu_name())
FEATURES = _setting("CPU_FEATURES", get_host_cpu_features())
