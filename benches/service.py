#!/usr/bin/env python3
"""Measures a running service under load from wrk, on loopback. Linux only.

cargo build --release
benches/service.py throughput   # cached GET /price against GET /health
benches/service.py overload     # ten times the solves that the pool can take, for a minute
benches/service.py memory       # large surfaces, many times what the cache holds

Each exits with 1 if it misses its target.
"""

import argparse
import http.client
import itertools
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
PAPER = "K=100&T=1&sigma=0.4&kappa=0.3&theta=0.05&beta=0.01&rho=0.5"
POINT = "t=0&r=0.0478&x=82.11"
# A solve at `high` on a busy machine can take minutes.
PATIENCE_SECONDS = 600

LEAST_SHARE_OF_HEALTH = 0.7
OVERLOAD = 10
MOST_P99_MS = 10
# From the end of the first third of the run, by when the cache is full.
MOST_MEMORY_GROWTH = 1.1
# Small enough to be full, and evicting, for most of the run.
CACHE_MEGABYTES = 1
QUICK_QUEUE = 256
# Callers beyond those that the queue holds. They are refused, pause, and ask again.
SURPLUS_CALLERS = 500
LARGE_CACHE_MEGABYTES = 64
# For the process itself and two PDE solves at standard accuracy, as docs/operations.md states it.
MARGIN_MEGABYTES = 64 + 2 * 64


@dataclass(frozen=True)
class Run:
    """What service.lua reports."""

    seconds: float
    requests: int
    socket_errors: int
    bad_statuses: int
    p50_ms: float
    p99_ms: float

    @property
    def rate(self) -> float:
        return self.requests / self.seconds


@dataclass(frozen=True)
class Service:
    address: str
    pid: int

    def get(self, target: str) -> str:
        return self.send("GET", target)

    def post(self, target: str, fields: dict[str, Any]) -> dict[str, Any]:
        return dict(json.loads(self.send("POST", target, json.dumps(fields))))

    def send(self, method: str, target: str, body: str | None = None) -> str:
        connection = http.client.HTTPConnection(self.address, timeout=PATIENCE_SECONDS)
        connection.request(method, target, body)
        response = connection.getresponse()
        text = response.read().decode()
        connection.close()
        if response.status != 200:
            raise RuntimeError(f"{target}: {text}")
        return text

    def cached_price(self) -> str:
        """Solves the paper's surface, and gives a request for a price on it."""
        surface_id = json.loads(self.get(f"/boundary?{PAPER}"))["surface_id"]
        return f"/price?surface_id={surface_id}&{POINT}"

    def metric(self, prefix: str) -> float:
        """The sum of the series that start with this."""
        lines = self.get("/metrics").splitlines()
        return sum(float(it.split()[-1]) for it in lines if it.startswith(f"stopline_{prefix}"))

    def cpu_seconds(self) -> float:
        user, system = Path(f"/proc/{self.pid}/stat").read_text().split()[13:15]
        return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")

    def load(
        self, target: str, callers: int, seconds: int, pause_ms: int = 0
    ) -> "subprocess.Popen[str]":
        """Starts wrk. With no target, each request is for a surface that was never asked for."""
        options = ["-t1", f"-c{callers}", f"-d{seconds}s", "--timeout=60s"]
        script = ["-s", str(HERE / "service.lua")]
        url = f"http://{self.address}{target}"
        command = ["wrk", *options, *script, url, "--", str(pause_ms), "" if target else "solve"]
        return subprocess.Popen(command, stdout=subprocess.PIPE, text=True)


def peak_megabytes(pid: int) -> float:
    """The most memory that has been resident so far, or 0 if the process has ended."""
    status = Path(f"/proc/{pid}/status").read_text()
    return int((status.partition("VmHWM:")[2] or "0").split()[0]) / 1024


def finish(wrk: "subprocess.Popen[str]") -> Run:
    return Run(**json.loads(wrk.communicate()[0].splitlines()[-1]))


@contextmanager
def serving(binary: Path, **settings: int) -> Iterator[Service]:
    environment = {f"STOPLINE_{name.upper()}": str(value) for name, value in settings.items()}
    with tempfile.NamedTemporaryFile() as log, Path(log.name).open() as reader:
        command = [str(binary), "--bind", "127.0.0.1:0"]
        process = subprocess.Popen(command, stdout=log, env=environment)
        try:
            while not (first_line := reader.readline()):
                if process.poll() is not None:
                    raise RuntimeError("the service did not start")
                time.sleep(0.01)
            yield Service(json.loads(first_line)["address"], process.pid)
        finally:
            process.kill()
            process.wait()


def share_of_health(binary: Path, seconds: int) -> float:
    """The rate of cached prices over that of /health, by id or by parameters, whichever is lower.

    The routes take turns, a second at a time, so that a drifting machine affects all alike.
    """
    with serving(binary) as service:
        targets = {
            "/health": "/health",
            "/price by id": service.cached_price(),
            "/price by parameters": f"/price?{PAPER}&{POINT}",
        }
        runs: dict[str, list[Run]] = {name: [] for name in targets}
        cpu_seconds = dict.fromkeys(targets, 0.0)
        for _ in range(max(1, seconds // len(targets))):
            for name, target in targets.items():
                before = service.cpu_seconds()
                runs[name].append(finish(service.load(target, callers=64, seconds=1)))
                cpu_seconds[name] += service.cpu_seconds() - before

    rates = {name: statistics.median(run.rate for run in runs[name]) for name in targets}
    for name, rate in rates.items():
        cpu_us = 1e6 * cpu_seconds[name] / sum(run.requests for run in runs[name])
        share = rate / rates["/health"]
        print(f"{name:21}{rate:9,.0f} a second {share:5.0%} {cpu_us:6.1f} µs of the service's CPU")
    if any(run.socket_errors or run.bad_statuses for each in runs.values() for run in each):
        raise RuntimeError("some requests failed")
    health = rates.pop("/health")
    return min(rates.values()) / health


def throughput(binary: Path, seconds: int) -> dict[str, bool]:
    target = f"a cached price has {LEAST_SHARE_OF_HEALTH:.0%} of the rate of /health"
    return {target: share_of_health(binary, seconds) >= LEAST_SHARE_OF_HEALTH}


def overload(binary: Path, seconds: int) -> dict[str, bool]:
    cores = len(os.sched_getaffinity(0))
    with serving(binary, cache_megabytes=CACHE_MEGABYTES) as service:
        capacity = finish(service.load("", callers=4 * cores, seconds=5)).rate
    print(f"The pool can take {capacity:,.0f} solves a second")

    with serving(binary, cache_megabytes=CACHE_MEGABYTES, quick_queue=QUICK_QUEUE) as service:
        target = service.cached_price()
        # A tenth more than is needed, for the time that a refusal takes.
        pause_ms = int(1000 * SURPLUS_CALLERS / (1.1 * OVERLOAD * capacity))
        flood = service.load("", cores + QUICK_QUEUE + SURPLUS_CALLERS, seconds, pause_ms)
        reader = service.load(target, callers=4, seconds=seconds, pause_ms=5)
        time.sleep(seconds / 3)
        early = peak_megabytes(service.pid)
        solves, prices = finish(flood), finish(reader)
        late = peak_megabytes(service.pid)
        answered, solved, refused = (
            service.metric(f'requests_total{{route="/boundary",method="POST"{status}')
            for status in ["", ',status="200"', ',status="503"']
        )
        evictions = service.metric("cache_evictions_total")

    print(f"Asked for {solves.rate:,.0f} a second, {solves.rate / capacity:.1f} times as many")
    print(f"Solves: {solved:,.0f} with 200, {refused:,.0f} with 503; {evictions:,.0f} evictions")
    print(f"Cached prices: {prices.requests:,}, p50 {prices.p50_ms} ms, p99 {prices.p99_ms} ms")
    print(f"Peak memory: {early:.0f} MB in the first third, and {late:.0f} MB by the end")
    return {
        f"the load is {OVERLOAD} times what the pool can take": solves.rate >= OVERLOAD * capacity,
        "a solve gets 200 or 503": answered == solved + refused and solves.socket_errors == 0,
        "a cached price gets 200": prices.socket_errors + prices.bad_statuses == 0,
        f"its p99 is within {MOST_P99_MS} ms": prices.p99_ms <= MOST_P99_MS,
        "memory is flat": evictions > 0 and late <= MOST_MEMORY_GROWTH * early,
    }


def memory(binary: Path, seconds: int) -> dict[str, bool]:
    end, counter = time.monotonic() + seconds, itertools.count()

    def solve_until_the_end(service: Service) -> None:
        while time.monotonic() < end:
            service.get(f"/boundary?{PAPER}&engine=pde&q={next(counter)}e-5")

    with serving(binary, cache_megabytes=LARGE_CACHE_MEGABYTES, solver_threads=2) as service:
        with ThreadPoolExecutor(2) as callers:
            list(callers.map(solve_until_the_end, [service] * 2))
        solved, kept = service.metric("solves_total"), service.metric("cache_entries")
        peak = peak_megabytes(service.pid)

    print(f"Solved {solved:,.0f} surfaces; {kept:,.0f} fit in {LARGE_CACHE_MEGABYTES} MB")
    print(f"Peak memory: {peak:.0f} MB")
    return {
        "the cache is filled three times over": solved >= 3 * kept,
        f"memory stays within the cache and {MARGIN_MEGABYTES} MB": (
            peak <= LARGE_CACHE_MEGABYTES + MARGIN_MEGABYTES
        ),
    }


def main() -> int:
    measures = {"throughput": throughput, "overload": overload, "memory": memory}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("measure", choices=measures)
    parser.add_argument("--binary", type=Path, default=HERE.parent / "target/release/stopline")
    parser.add_argument("--seconds", type=int, default=60)
    arguments = parser.parse_args()
    if arguments.seconds < 3:
        parser.error("--seconds must be 3 or more")
    targets = measures[arguments.measure](arguments.binary, arguments.seconds)
    for target, is_met in targets.items():
        print(f"{'met' if is_met else 'MISSED':6} {target}")
    return 0 if all(targets.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
