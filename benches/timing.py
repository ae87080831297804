"""Times a command, and prints the rows of the benchmarks' tables."""

import os
import resource
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass
class Run:
    output: str
    seconds: float
    # Never less than this process has, from which the child inherits the figure.
    megabytes: int
    succeeded: bool


def attempt(command: list[Any], folder: Path, most_seconds: int = resource.RLIM_INFINITY) -> Run:
    """Runs a command until it ends or has used `most_seconds` of processor time."""
    child = subprocess.Popen(
        command, cwd=folder, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    )
    # Setting it before the start would take a copy of this large process, whose cost the child would bear.
    resource.prlimit(child.pid, resource.RLIMIT_CPU, (most_seconds, most_seconds))
    output = child.stdout.read() if child.stdout else ""
    _, status, usage = os.wait4(child.pid, 0)
    return Run(output, usage.ru_utime + usage.ru_stime, usage.ru_maxrss // 1024, status == 0)


def process(command: list[Any], folder: Path) -> Run:
    """Runs a command that must succeed."""
    run = attempt(command, folder)
    if not run.succeeded:
        raise SystemExit(f"{command} failed")
    return run


def shown(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds >= 1 else f"{seconds * 1e3:.3g} ms"


def heading() -> None:
    print("\n| work | moonmill | against |\n| --- | --- | --- |")


def row(work: str, ours: float, others: dict[str, float] | None = None, remark: str = "") -> None:
    ratios = [f"{name} {shown(time)} ({time / ours:.1f} times ours)" for name, time in (others or {}).items()]
    print(f"| {work} | {shown(ours)} | {', '.join(ratios) or remark} |", flush=True)
