"""What the benchmarks compare with: the standards' matrices, and the C++ in baselines/."""

import subprocess
import sys
from pathlib import Path

import designer

BASELINES = Path(__file__).parent / "baselines"


def standard_matrix(name: str, n: int, k: int) -> designer.Code:
    """The block rows and columns that this size uses, without those of 5G's fillers."""
    result = designer.standard(name, n=n, k=k)
    assert isinstance(result, designer.Result) and result.family
    return result.family.member().shortened


def built_baseline(name: str, folder: str, *flags: str) -> Path | None:
    """None where it can't be compiled, so that our own side is still timed."""
    built = Path(folder, name)
    command = ["g++", "-O3", "-std=c++17", *flags, f"{BASELINES / name}.cpp", "-o", str(built)]
    try:
        subprocess.run(command, check=True)
    except (OSError, subprocess.CalledProcessError) as error:
        print(f"going on without the baseline: {error}", file=sys.stderr)
        return None
    return built
