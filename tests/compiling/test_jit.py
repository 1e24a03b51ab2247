import os
import shutil
import subprocess
import sys
import time

import numba
import pytest
from numba.core import event

from designer.compiling import jit
from designer.compiling.compile_clock import compile_seconds

KERNEL = """
from designer.compiling.jit import kernel
from .helper import step

@kernel
def answer():
    return step()
"""
PROGRAM = """
from designer.compiling.compile_clock import compile_seconds
from toy.loop import answer

print(answer(), len(answer.stats.cache_hits))
assert (compile_seconds() == 0) == bool(answer.stats.cache_hits)
"""
HELPER = """
from designer.compiling.jit import inlined
from . import constants

@inlined
def step():
    return constants.VALUE
"""


@pytest.fixture
def toy(tmp_path):
    """Edit a package with one kernel and run it, for the kernel's value and its cache hits."""
    (tmp_path / "one" / "toy").mkdir(parents=True)
    files = {"__init__": "", "loop": KERNEL, "helper": HELPER, "constants": "VALUE = 1"}
    for name, text in files.items():
        (tmp_path / "one" / "toy" / f"{name}.py").write_text(text)

    def run(install="one", settings=None, **edits):
        for name, text in edits.items():
            (tmp_path / install / "toy" / f"{name}.py").write_text(text)
        env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")} | (settings or {})
        command = [sys.executable, "-B", "-c", PROGRAM]
        return subprocess.check_output(command, cwd=tmp_path / install, env=env, text=True).strip()

    return run


def test_a_kernel_is_compiled_again_exactly_when_something_it_imports_changes(toy, tmp_path):
    assert toy() == "1 0"
    shutil.copytree(tmp_path / "one", tmp_path / "other")
    assert toy("other", constants="VALUE = 3") == "3 0"
    assert toy(unrelated="OTHER = 5") == "1 1"
    assert toy(constants="VALUE = 2") == "2 0"


def test_processors_that_share_a_cache_each_get_their_own_kernel(toy):
    wide = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": "+avx512bw,-avx512f"}
    lanes = "from designer.compiling.simd import SMALL_INTEGERS as VALUE"
    assert toy(settings=wide, constants=lanes) == "64 0"
    assert toy(settings={"NUMBA_CPU_NAME": "generic"}) == "32 0"
    assert toy(settings=wide) == "64 1"


def test_the_generic_processor_takes_no_width_from_the_machine():
    program = (
        "import numba.core.codegen as codegen; codegen.get_host_cpu_features = lambda: '+avx512bw';"
        "import designer.compiling.simd; print(designer.compiling.simd.SMALL_INTEGERS)"
    )
    env = os.environ | {"NUMBA_CPU_NAME": "generic"}
    assert subprocess.check_output([sys.executable, "-c", program], env=env, text=True) == "32\n"


def test_a_cache_that_cannot_be_written_gives_no_stale_kernel(toy, tmp_path):
    (tmp_path / "cache").touch()  # Not even root can make a folder in a file.
    assert toy() == "1 0"
    assert toy(constants="VALUE = 2") == "2 0"


def test_a_users_own_kernels_keep_their_cache_folder():
    assert not numba.config.CACHE_DIR.startswith(str(jit.CACHE))


def test_a_compilation_that_is_under_way_counts():
    before = compile_seconds()
    with event.trigger_event("numba:compile"):
        time.sleep(0.05)
        assert compile_seconds() - before >= 0.04
