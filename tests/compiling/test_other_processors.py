"""A client and a worker whose vectors differ in width."""

import os
import pickle
import subprocess
import sys

import numpy as np
import pytest

import designer
from designer.compiling import simd
from designer.running.cluster import open_workers
from designer.running.run import Run

# The second feature undoes the first, so this gives 64 lanes in code that any machine can run.
WIDE = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": "+avx512bw,-avx512f"}
NARROW = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}


@pytest.fixture
def other_worker(tmp_path):
    """The address of a scheduler whose one worker is a process with the other width."""
    from distributed import LocalCluster

    local = "127.0.0.1"
    with LocalCluster(
        n_workers=0, host=local, dashboard_address=f"{local}:0", local_directory=tmp_path
    ) as cluster:
        worker = subprocess.Popen(
            [
                sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address,
                "--host", local, "--nthreads", "1", "--no-nanny", "--no-dashboard",
                "--dashboard-address", f"{local}:0", "--local-directory", tmp_path,
            ],
            env=os.environ | (WIDE if simd.SMALL_INTEGERS == 32 else NARROW),
        )  # fmt: skip
        yield cluster.scheduler_address
        worker.kill()
        worker.wait()


def test_a_worker_of_another_width_decodes_and_counts_alike(code, other_worker):
    def decode(job, _budget):
        from designer.compiling.simd import SMALL_INTEGERS

        decoder, llrs = job
        return SMALL_INTEGERS, decoder.decode(llrs).beliefs

    decoder = designer.Decoder(code, bits="6,6,8", iterations=4)
    llrs = np.random.default_rng(0).normal(3, 2.5, (100, code.n))
    run = Run.checked(time_limit=300)
    with open_workers(other_worker, run) as workers:
        ((_, (lanes, beliefs)),) = workers.run(decode, [(decoder, llrs)], run.budget)
    assert {lanes, simd.SMALL_INTEGERS} == {32, 64}
    assert np.array_equal(beliefs, decoder.decode(llrs).beliefs)

    one_batch = {
        "ebn0": 2,
        "bits": "6,6,8",
        "iterations": 4,
        "max_frames": 64,
        "threads": 1,
        "time_limit": 300,
    }
    (here,) = designer.simulate(code, **one_batch).points
    (there,) = designer.simulate(code, scheduler=other_worker, **one_batch).points
    assert (there.frames, there.bit_errors) == (64, here.bit_errors)
    assert there.iterations == here.iterations and here.bit_errors > 0


def test_memory_that_is_laid_out_for_this_processor_cannot_travel():
    from designer.decoding.graph import Rows

    with pytest.raises(TypeError, match="this processor"):
        pickle.dumps(Rows([1], simd.SMALL_INTEGERS, np.int8))
