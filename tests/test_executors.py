"""A cluster of two worker processes on loopback gives the figures of a local run."""

import json
import os
import signal
import socket

import pytest
from click.testing import CliRunner
from distributed import Client, LocalCluster

import fofcore
from fofcore import InputError, Workspace, executors
from fofcore.cli import main
from tests.cases import reading, scenario_csv, small_bank, small_insurer, two_assets

METHODS = {
    "scenario blocks": (fofcore.optimize, two_assets(scenarios=24_000)),
    "a scenario file": (fofcore.optimize, reading("returns", scenario_csv()).apply(two_assets())),
    "search candidates": (fofcore.search_allocation, small_bank(revision_years=[10])),
    "rolling-test paths": (
        fofcore.backtest_solvency,
        small_insurer().replace_at("solvency.rolling.paths", 12),
    ),
}


@pytest.fixture(scope="module")
def cluster():
    settings = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with (
        LocalCluster(host="127.0.0.1", **settings) as running,
        Client(running, set_as_default=False) as client,
    ):
        yield client


@pytest.mark.parametrize("name", METHODS)
def test_a_cluster_gives_the_same_figures(cluster, name, monkeypatch):
    method, study = METHODS[name]
    local = method(study).to_dict()
    monkeypatch.delattr(executors.LocalCores, "map")
    assert (
        method(study, workspace=Workspace(scheduler=cluster.scheduler.address)).to_dict() == local
    )


@pytest.mark.parametrize("name", ["scenario blocks", "rolling-test paths"])
def test_also_when_a_worker_is_killed(cluster, name):
    cluster.wait_for_workers(2)
    (method, study), victims = METHODS[name], list(cluster.run(os.getpid).values())[:1]

    def progress(_step, done):
        if victims and 0 < done < 0.5:
            os.kill(victims.pop(), signal.SIGKILL)

    found = method(study, workspace=Workspace(progress, scheduler=cluster.scheduler.address))
    assert not victims
    assert found.to_dict() == method(study).to_dict()


def test_the_flag_reaches_the_cluster(cluster, monkeypatch):
    command = ["optimize", "--scenarios=500", "--validation=0", "--json"]
    local = CliRunner().invoke(main, command).stdout
    monkeypatch.delattr(executors.LocalCores, "map")
    remote = CliRunner().invoke(main, [*command, "--scheduler", cluster.scheduler.address]).stdout
    assert json.loads(remote) == json.loads(local)


def test_a_scheduler_that_does_not_answer_is_bad_input(monkeypatch):
    monkeypatch.setattr(executors, "_PATIENCE_SECONDS", 0.5)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        for address in (f"tcp://127.0.0.1:{silent.getsockname()[1]}", "nonsense://"):
            with pytest.raises(InputError, match="No Dask scheduler answers"):
                fofcore.optimize(two_assets(), workspace=Workspace(scheduler=address))
