"""Runs processes for the benchmarks."""

import os
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

LAUNCHER = str(Path(__file__).resolve().parents[2] / "host/ionlines")
MODES = {"widest vectors": "", "128-bit vectors": "-XX:MaxVectorSize=16", "scalar": "-Dionlines.vector=false"}


@dataclass
class Run:
    seconds: float
    resident_mb: float
    out: list[str]
    line_seconds: list[float]


def timed(command: list[str], java_options: str = "") -> Run:
    start_s = time.perf_counter()
    # The kernel's own figure for a child includes the memory of the process that forked it.
    measured = ["/usr/bin/time", "--format=%M", *command]
    environment = os.environ | {"JAVA_OPTS": java_options}
    with subprocess.Popen(
        measured, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, env=environment
    ) as child:
        lines = [(line, time.perf_counter() - start_s) for line in child.stdout]
        log = child.stderr.read()
    assert child.returncode == 0, log
    resident_mb = int(log.split()[-1]) * 1.024e-3
    return Run(time.perf_counter() - start_s, resident_mb, [line for line, _ in lines], [at for _, at in lines])


def java(bench: str, flags: str, *words: Any) -> str:
    command = [os.environ["JAVA"], "--add-modules=jdk.incubator.vector", "-XX:+UseSerialGC", *flags.split()]
    return "".join(timed([*command, f"ionlines.{bench}", *map(str, words)]).out)


@contextmanager
def one_core() -> Iterator[None]:
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)
