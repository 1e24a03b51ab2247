import threading

import psutil
import truth

import designer
from designer.simulation.link import Link


def test_a_lost_worker_changes_no_count(code, tmp_path, monkeypatch):
    from distributed import LocalCluster

    monkeypatch.setattr(
        "designer.simulation.counting._BATCH_BITS", 10 * code.n
    )  # 32 frames a batch
    batches, lines, killed = 150, [], []
    with LocalCluster(
        2, 1, host="127.0.0.1", dashboard_address="127.0.0.1:0", local_directory=tmp_path
    ) as cluster:
        victim = psutil.Process(cluster.workers[0].pid)

        def kill_midway():
            truth.wait_until(lambda: len(lines) >= 10)
            victim.kill()
            killed.append(len(lines))

        (killer := threading.Thread(target=kill_midway)).start()
        (point,) = designer.simulate(
            code, ebn0=1.5, min_errors=10**9, max_frames=32 * batches, progress=lines.append,
            scheduler=cluster.scheduler_address,
        ).points  # fmt: skip
        killer.join()
    link = Link.of(code)
    alone = [link.batches(1.5, 32, link.generator(1.5, 0, stream))[0] for stream in range(batches)]
    assert killed[0] < batches and (point.frames, point.batches) == (32 * batches, batches)
    assert point.bit_errors == sum(batch.wrong_bits.sum() for batch in alone) > 0
