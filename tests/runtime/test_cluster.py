"""A real `dask scheduler` and real `dask worker` processes, all on loopback."""

import json
import os
import signal
import subprocess
import sys
from collections import Counter
from contextlib import ExitStack, contextmanager
from pathlib import Path

import networkx as nx
import pytest
import toys

import halves
from halves.cli import main
from halves.runtime import dispatch

distributed = pytest.importorskip("distributed")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dask")
    contact = folder / "scheduler.json"
    paths = [str(Path(toys.__file__).parent), *filter(None, [os.environ.get("PYTHONPATH")])]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(paths), "DASK_TEMPORARY_DIRECTORY": str(folder)}
    environment["DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT"] = "5s"  # how long Dask calls a dead worker
    processes = []

    def start(*words):
        command = [sys.executable, "-m", "dask", *words, *LOOPBACK, "--scheduler-file", contact]
        processes.append(subprocess.Popen(command, env=environment, stderr=subprocess.DEVNULL))

    try:
        start("scheduler", "--port", "0")
        for _ in range(2):
            start("worker", "--nthreads", "1", "--no-nanny", "--memory-limit", "1GB")
        toys.wait_until(lambda: contact.exists() and contact.read_text().endswith("}"))
        with distributed.Client(json.loads(contact.read_text())["address"], set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
            yield client
    finally:
        for process in processes:
            process.kill()
            process.wait()


def tasks_on(client):
    return client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks))


def test_a_real_count(client):
    assert halves.path_counts(nx.petersen_graph(), 4, executor=client) == [10, 15, 30, 60, 120]


def test_the_command_uses_a_scheduler(client, tmp_path, capsys):
    nx.write_edgelist(nx.petersen_graph(), tmp_path / "petersen.edges", data=False)
    executed = lambda: sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values())  # noqa: E731
    before = executed()
    assert main(["paths", str(tmp_path / "petersen.edges"), "-k", "9", "--scheduler", client.scheduler.address]) == 0
    assert capsys.readouterr().out == "120\n"
    assert executed() > before


def test_each_worker_gets_the_input_once_and_keeps_nothing(client, tmp_path, monkeypatch):
    monkeypatch.setattr(dispatch, "PATIENCE", 1e9)  # or a slow worker is taken to have hung
    assert toys.run(toys.job(toys.Traced(tmp_path), 60), executor=client) == toys.sum_of_powers(60)
    assert set(Counter(process for _, process in toys.marks(tmp_path, "unpacked")).values()) == {1}
    toys.wait_until(lambda: tasks_on(client) == 0)


def test_ctrl_c_stops_the_slices_on_the_workers(client, tmp_path):
    toys.meanwhile(lambda: len(toys.marks(tmp_path, "began")) == 2, lambda: os.kill(os.getpid(), signal.SIGINT))
    with pytest.raises(KeyboardInterrupt) as caught:
        toys.run(toys.gated_job(tmp_path, 0, 20), executor=client)
    toys.wait_until(lambda: tasks_on(client) == 0 and toys.marks(tmp_path, "began") == toys.marks(tmp_path, "ended"))
    assert caught.tb  # even while the traceback, which holds the count's frames, lives on


def test_a_worker_of_another_release_is_refused(client):
    def set_release(release):
        client.run(lambda: setattr(__import__("halves"), "__version__", release), workers=[worker])

    worker = min(client.nthreads())
    set_release("0.0.1")
    try:
        with pytest.raises(halves.HalvesError, match=rf"{worker} has halves 0\.0\.1"):
            toys.run(toys.job(toys.powers), executor=client)
    finally:
        set_release(halves.__version__)


def test_a_closed_client_is_an_error(client):
    with distributed.Client(client.scheduler.address, set_as_default=False) as other:
        pass
    with pytest.raises(halves.HalvesError, match="shut down, or lost"):
        toys.run(toys.job(toys.powers), executor=other)


@contextmanager
def frozen(process):
    os.kill(process, signal.SIGSTOP)
    try:
        yield
    finally:
        os.kill(process, signal.SIGCONT)


def test_a_hung_worker_does_not_hold_the_client_past_its_time_limit(client):
    with frozen(min(client.run(os.getpid).values())), pytest.raises(halves.LimitError, match="time limit"):
        toys.run(toys.job(toys.spin), executor=client, time_limit=0.2)


def test_the_batch_of_a_worker_that_hangs_goes_to_another(client, tmp_path, monkeypatch):
    def freeze_one():
        exits.enter_context(frozen(min(toys.marks(tmp_path, "began"))[1]))
        (tmp_path / "go").touch()

    monkeypatch.setattr(dispatch, "PATIENCE", 0.3)
    with ExitStack() as exits:
        toys.meanwhile(lambda: toys.marks(tmp_path, "began"), freeze_one)
        assert toys.run(toys.gated_job(tmp_path, 0, 12), executor=client) == toys.sum_of_powers(12)
    toys.wait_until(lambda: tasks_on(client) == 0)


def test_the_count_is_exact_though_a_worker_is_killed(client, tmp_path):
    """This comes last, since it leaves the cluster a worker short."""

    def stuck():
        return toys.marks(tmp_path, "began") - toys.marks(tmp_path, "ended")

    def kill_one():
        os.kill(max(toys.marks(tmp_path, "began"))[1], signal.SIGKILL)
        (tmp_path / "go").touch()

    toys.meanwhile(lambda: any(index >= 6 for index, _ in stuck()), kill_one)
    assert toys.run(toys.gated_job(tmp_path, 6, 20), executor=client) == toys.sum_of_powers(20)
    assert len(client.nthreads()) == 1
