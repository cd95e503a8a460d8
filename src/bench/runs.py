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


def timed(command: list[str], java_options: str = "") -> Run:
    start_s = time.perf_counter()
    # The kernel's own figure for a child includes the memory of the process that forked it.
    measured = ["/usr/bin/time", "--format=%M", *command]
    environment = os.environ | {"JAVA_OPTS": java_options}
    with subprocess.Popen(
        measured, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, env=environment
    ) as child:
        lines = list(child.stdout)
        log = child.stderr.read()
    assert child.returncode == 0, log
    resident_mb = int(log.split()[-1]) * 1.024e-3
    return Run(time.perf_counter() - start_s, resident_mb, lines)


def lists_within(command: list[str], java_options: str, seconds: float) -> list[tuple[bytes, float]]:
    """Returns the lines that a command prints in so many seconds, each with its time, and then ends the command."""
    environment = os.environ | {"JAVA_OPTS": java_options}
    lines = []
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=environment) as child:
        for line in child.stdout:
            lines.append((line, time.perf_counter()))
            if lines[-1][1] > lines[0][1] + seconds:
                child.kill()
                return lines
    raise RuntimeError(f"{command[:3]} ended too soon, with status {child.returncode}")


def java(bench: str, flags: str, *words: Any) -> str:
    command = [os.environ["JAVA"], "--add-modules=jdk.incubator.vector", "-XX:+UseSerialGC", *flags.split()]
    command.append(f"-XX:CompileCommandFile={Path(LAUNCHER).with_name('compiler-rules')}")
    return "".join(timed([*command, f"ionlines.{bench}", *map(str, words)]).out)


@contextmanager
def one_core() -> Iterator[None]:
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)
