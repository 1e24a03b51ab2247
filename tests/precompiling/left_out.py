"""Run the rehearsals and then ordinary commands, and print as JSON what the rehearsals missed."""

import json
import pkgutil
from importlib import import_module

from numba.extending import is_jitted

import designer
from designer.cli.main import run
from designer.precompiling.rehearsals import REHEARSALS

COMMANDS = [
    "standard 5g --n 200 --k 70 -o nr.json",
    "peg --n 96 --k 48 --dv 3 -o peg.alist",
    "solve --J 9 --L 12 --dv 3 --n2 max --lift --best distance --effort 0.2 --threads 1",
    "analyze nr.json --time-limit 1 --threads 1",
    "analyze peg.alist --trapping-sets 4,2 --threads 1",
    "simulate nr.json --ebn0 4 --max-frames 99 --bits 6,6,8 --floor --time-limit 2 --threads 1",
    "simulate nr.json --channel bsc --p 0.02 --max-frames 1 --bits 5,5,12",
    "simulate nr.json --channel bec --p 0.2 --max-frames 99",
    "simulate peg.alist --ebn0 9 --modulation 256qam --max-frames 99",
    "vectors nr.json -o vectors",
    "convert peg.alist systematic.alist --systematic --generator generator.alist",
    "optimize --n 200 --k 100 --against 5g --effort 0.5 --target-fer 1e-2 --threads 1",
]


def every_kernel():
    """Helpers too, by their full names."""
    found = {}
    for module in pkgutil.walk_packages(designer.__path__, "designer."):
        for value in vars(import_module(module.name)).values():
            if is_jitted(value):
                found[f"{value.__module__}.{value.__name__}"] = value
    return found


def loaded(kernels):
    return {f"{name}{types}" for name, kernel in kernels.items() for types in kernel.signatures}


def never_reached(kernels):
    """A kernel that comes from the cache brings along those that it calls."""
    pending = [kernel for kernel in kernels.values() if kernel.signatures]
    reached = set()
    while pending:
        kernel = pending.pop()
        if kernel not in reached:
            reached.add(kernel)
            function = kernel.py_func
            named = [function.__globals__.get(name) for name in function.__code__.co_names]
            pending += filter(is_jitted, named)
    return sorted(name for name, kernel in kernels.items() if kernel not in reached)


if __name__ == "__main__":
    kernels = every_kernel()
    for rehearse in REHEARSALS.values():
        rehearse()
    missed, rehearsed = never_reached(kernels), loaded(kernels)
    failed = [words for words in COMMANDS if run(words.split()) not in (0, 3)]
    other_types = sorted(loaded(kernels) - rehearsed)
    print(json.dumps({"kernels": missed, "types": other_types, "failed": failed}))
