"""Threads, a cluster, a cluster that loses a worker, and a resumed run all give the same."""

import socket

import pandas as pd
import pytest
from distributed import LocalCluster

import regionfrag
from regionfrag import InputError, cluster
from regionfrag.simulation import scenario
from regionfrag.workflow import pipeline, routing

LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
BLOCKS = 8  # of 256, in the example's 2,000 realizations


@pytest.fixture(scope="module")
def region(tmp_path_factory, short_memphis):
    """Memphis, with its zones and roads, and without what is slow to assess."""
    path = short_memphis(tmp_path_factory.mktemp("cluster") / "memphis")
    text = path.read_text(encoding="utf-8").partition("[[what_if]]")[0]
    levees = text[text.index('[[inventory]]\npath = "synthetic_levees') : text.index("[zones]")]
    path.write_text(text.replace(levees, "") + '[fragility]\nbuildings = "hazus"\n', encoding="utf-8")
    buildings = path.with_name("synthetic_buildings.csv")
    pd.read_csv(buildings, dtype=str)[::10].to_csv(buildings, index=False)
    return path


@pytest.fixture(scope="module")
def in_threads(region):
    return regionfrag.run(region)["new_madrid"]


@pytest.fixture
def computed(monkeypatch):
    """The blocks that the simulation works out in this process."""
    starts, block = [], scenario._Sweep._block
    monkeypatch.setattr(pipeline, "compile_kernels", lambda: None)
    monkeypatch.setattr(scenario._Sweep, "_block", lambda *given: starts.append(given[-1]) or block(*given))
    return starts


def assert_same(results, expected):
    found = results["new_madrid"]
    assert found.losses.tolist() == expected.losses.tolist()
    for name, layer in expected.layers.items():
        pd.testing.assert_frame_equal(found.layers[name], layer, check_exact=True)


def midway(act):
    def progress(stage, done, total):
        if stage.startswith("Simulating") and done == 3 * 256:
            act()

    return progress


def interrupt(region, out):
    def press_control_c():
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        regionfrag.run(region, out, progress=midway(press_control_c))
    return sorted((out / ".blocks").iterdir())


@pytest.mark.slow
def test_a_cluster_gives_the_same_even_when_it_loses_a_worker(region, in_threads):
    with LocalCluster(n_workers=2, threads_per_worker=1, **LOOPBACK) as workers, workers.get_client() as client:
        address = workers.scheduler_address
        assert_same(regionfrag.run(region, scheduler=address), in_threads)
        assert min(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) > 1
        before, lost = set(client.nthreads()), workers.workers[0].process.process
        assert_same(regionfrag.run(region, scheduler=address, progress=midway(lost.kill)), in_threads)
        assert len(before - set(client.nthreads())) == 1


def test_an_interrupted_run_resumes_and_redoes_a_block_that_was_cut_short(region, in_threads, tmp_path, computed):
    kept = interrupt(region, tmp_path)
    assert len(kept) == 3
    kept[0].write_bytes(kept[0].read_bytes()[:-100])
    computed.clear()
    assert_same(regionfrag.run(region, tmp_path), in_threads)
    assert len(computed) == BLOCKS - 2
    assert not (tmp_path / ".blocks").exists()


@pytest.mark.slow
def test_traffic_resumes_too(region, in_threads, tmp_path, monkeypatch):
    chains, solved = [], routing._solved
    monkeypatch.setattr(routing, "_solved", lambda *given: chains.append(given[-1]) or solved(*given))
    regionfrag.run(region)
    in_all = len(chains)

    def progress(stage, done, total):
        if stage.startswith("Routing") and done == 5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        regionfrag.run(region, tmp_path, progress=progress)
    chains.clear()
    assert_same(regionfrag.run(region, tmp_path), in_threads)
    assert len(chains) == in_all - 5


def test_changed_inputs_start_afresh(region, tmp_path, computed):
    interrupt(region, tmp_path)
    changed = region.with_name("changed.toml")
    changed.write_text(region.read_text(encoding="utf-8").replace("magnitude = 7.5", "magnitude = 7.4"), "utf-8")
    computed.clear()

    def stop_at_the_roads(stage, done, total):
        if stage.startswith("Routing"):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        regionfrag.run(changed, tmp_path, progress=stop_at_the_roads)
    assert len(computed) == BLOCKS


def test_a_scheduler_that_is_absent_or_has_no_workers_is_an_error(region, monkeypatch):
    monkeypatch.setattr(cluster, "_PATIENCE_S", 2)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="no Dask scheduler answers"):
            regionfrag.run(region, scheduler=f"tcp://127.0.0.1:{closed.getsockname()[1]}")
    with LocalCluster(n_workers=0, **LOOPBACK) as empty, pytest.raises(InputError, match="has no workers"):
        regionfrag.run(region, scheduler=empty.scheduler_address)


def test_a_cluster_that_loses_its_last_worker_says_so(region, monkeypatch):
    monkeypatch.setattr(cluster, "_WORKERS_BACK_S", 1)
    with LocalCluster(n_workers=1, threads_per_worker=1, processes=False, protocol="tcp://", **LOOPBACK) as one:

        def progress(stage, done, total):
            if stage == "Loading the engine" and done:
                monkeypatch.setattr(cluster, "_PATIENCE_S", 1)
                one.scale(0)
                one.sync(one._correct_state)

        with pytest.raises(ConnectionError, match=r"no workers for 1 s.*resume"):
            regionfrag.run(region, scheduler=one.scheduler_address, progress=progress)
