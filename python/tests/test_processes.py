"""Threads, signals, forks and clusters."""

import multiprocessing
import signal
import threading

import numpy as np
import pytest
from dask.distributed import Client, LocalCluster

import stopline

#: Stands for "never": only a hang takes this long.
PATIENCE = 120


def interrupted(work):
    """Runs `work` while another thread sends Ctrl-C, which it can only if the GIL is free."""
    timer = threading.Timer(0.3, signal.raise_signal, [signal.SIGINT])
    # A shell starts a background job with the signal ignored.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            work()
    finally:
        timer.cancel()
        timer.join()
        signal.signal(signal.SIGINT, previous)


def test_ctrl_c_stops_hours_of_rows(paper):
    spots = np.linspace(60, 140, 200_000)
    interrupted(
        lambda: stopline.price(rate=0.05, spot=spots, greeks="all", accuracy="high", **paper)
    )


def test_ctrl_c_stops_one_long_solve(paper):
    option = {**paper, "maturity": 10, "engine": "pde", "accuracy": "high"}
    interrupted(lambda: stopline.price(rate=0.05, spot=100, greeks="all", **option))


@pytest.mark.filterwarnings("ignore::stopline.Notice")
def test_ctrl_c_stops_a_chain(quotes, listed):
    many = quotes.loc[quotes.index.repeat(2_000)]
    interrupted(lambda: stopline.chain(many, **{**listed, "accuracy": "high"}))


def test_a_surface_survives_ctrl_c(paper):
    surface = stopline.Surface(**paper)
    interrupted(lambda: surface.price(r=0.05, x=np.full(1_000_000, 90), greeks="all"))
    interrupted(lambda: surface.simulate_hedge(r=0.05, x=90, paths=30_000))
    assert surface.price(r=0.05, x=90, greeks="all").vega > 0


def on_threads(put):
    prices = stopline.price(spot=[90, 95, 100, 105], threads=2, **put).price
    hedge = stopline.simulate_hedge(spot=100, paths=8, steps=4, threads=2, **put)
    return prices.tolist(), hedge.shares_only


@pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning")
def test_a_forked_child_works_after_its_parent(put):
    expected = on_threads(put)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(on_threads, [put]).get(PATIENCE) == expected


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_chains_on_a_cluster_are_those_of_one_process(quotes, listed):
    files = [quotes[row : row + 1].to_csv(index=False).encode() for row in range(len(quotes))]
    loopback = dict(host="127.0.0.1", dashboard_address=None)
    loopback["scheduler_kwargs"] = {"dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, processes=True, **loopback) as cluster,
        Client(cluster) as client,
    ):
        chains = client.gather(client.map(stopline.chain, files, threads=1, **listed))
    for file, chain in zip(files, chains, strict=True):
        assert chain.status.tolist() == ["ok"]
        assert chain.to_pandas().equals(stopline.chain(file, **listed).to_pandas())
