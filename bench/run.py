#!/usr/bin/env python3
"""Builds treemeta and its peers, checks that all write the same bytes, and prints the tables.

Contestants run in turn, round after round, with their output dropped. A time is the least that
the process took, user and system together. It needs a Unix, for `wait4`.
"""

import argparse
import hashlib
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from inputs import INPUTS
from programs import PROGRAMS

BENCH = Path(__file__).resolve().parent
ROOT = BENCH.parent
TARGET = BENCH / "target"
TREEMETA = TARGET / "treemeta/release/treemeta"
JOBS = {"json": ROOT / "examples/json/minify.meta", "algol": ROOT / "examples/algol/algol.meta"}
LIBRARIES = ("winnow", "nom", "peg", "chumsky", "lalrpop", "pest")
LARGEST_EXAMPLE = ROOT / "examples/misty/tree.meta"

Command = list[str | Path]
# The commands that take each input, by the name of their contestant.
Field = dict[Path, dict[str, Command]]


@dataclass
class Result:
    speed: float = 0
    megabytes: float = 0


Results = dict[Path, dict[str, Result]]


def build() -> None:
    cargo: Command = ["cargo", "build", "--release", "--locked", "--target-dir"]
    subprocess.run([*cargo, TARGET], cwd=BENCH, check=True)
    subprocess.run([*cargo, TARGET / "treemeta", "--bin", "treemeta"], cwd=ROOT, check=True)
    for job, grammar in JOBS.items():
        subprocess.run([TREEMETA, "build", grammar, "-o", TARGET / job], check=True)


def write_inputs() -> None:
    (TARGET / "inputs").mkdir(parents=True, exist_ok=True)
    for name, make in (INPUTS | PROGRAMS).items():
        (TARGET / "inputs" / name).write_bytes(make().encode())


def peer_field() -> Field:
    peers = TARGET / "release/peers"
    usage = subprocess.run([peers], capture_output=True, text=True, check=False).stderr
    field: Field = {}
    for file in (TARGET / "inputs" / name for name in INPUTS):
        job = "json" if file.suffix == ".json" else "algol"
        field[file] = {
            "treemeta, compiled": [TARGET / job],
            "treemeta, interpreted": [TREEMETA, "run", JOBS[job]],
            **{peer: [peers, job, peer] for peer in re.findall(rf"^  {job} (\S+)$", usage, re.M)},
        }
    return field


def pass_field() -> Field:
    program = TARGET / "release/passes"
    return {
        TARGET / "inputs" / name: {
            "compiled, no passes": [program, f"plain_{name}"],
            "compiled": [program, name],
        }
        for name in PROGRAMS
    }


def digest(command: Command) -> str:
    with tempfile.TemporaryFile() as output:
        subprocess.run(command, stdout=output, check=True)
        output.seek(0)
        return hashlib.file_digest(output, "sha256").hexdigest()


def measure(command: Command) -> tuple[float, float]:
    """Processor seconds, and peak megabytes. The peak is never below this script's own."""
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, child.returncode, usage = os.wait4(child.pid, 0)
    if child.returncode:
        sys.exit(f"failed: {command}")
    unit = 1 if sys.platform == "darwin" else 1024
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * unit / 1e6


def race(field: Field, rounds: int) -> Results:
    for file, commands in field.items():
        digests = {name: digest([*command, file]) for name, command in commands.items()}
        if len(set(digests.values())) > 1:
            sys.exit(f"the outputs differ on {file.name}: {digests}")
    results = {file: {name: Result() for name in commands} for file, commands in field.items()}
    for _ in range(rounds):
        for file, commands in field.items():
            for name, command in commands.items():
                seconds, megabytes = measure([*command, file])
                result = results[file][name]
                result.speed = max(result.speed, file.stat().st_size / 1e6 / seconds)
                result.megabytes = max(result.megabytes, megabytes)
    return results


def print_table(title: str, results: Results, rows: dict[str, Iterable[str]]) -> None:
    print(f"\n| {title} | {' | '.join(file.name for file in results)} |")
    print("|---" + "|--:" * len(results) + "|")
    for name, cells in rows.items():
        print(f"| {name} | {' | '.join(cells)} |")


def print_figures(title: str, results: Results, figure: Callable[[Result], float]) -> None:
    names = dict.fromkeys(name for column in results.values() for name in column)
    rows: dict[str, Iterable[str]] = {
        name: [f"{figure(each[name]):.0f}" if name in each else "" for each in results.values()]
        for name in names
    }
    print_table(title, results, rows)


def ratios(column: dict[str, Result]) -> dict[str, float]:
    ours, libraries = column["treemeta, compiled"], [column[n] for n in LIBRARIES if n in column]
    return {
        "speed, against the fastest library": ours.speed / max(peer.speed for peer in libraries),
        "speed, against `hand`": ours.speed / column["hand"].speed,
        "memory, against the leanest library": ours.megabytes / min(p.megabytes for p in libraries),
        "memory, against `hand`": ours.megabytes / column["hand"].megabytes,
        "interpreted speed, against pest": (
            column["treemeta, interpreted"].speed / column["pest"].speed
        ),
    }


def print_ratios(results: Results) -> None:
    columns = [ratios(column) for column in results.values()]
    print_table(
        "treemeta", results, {row: [f"{c[row]:.2f}×" for c in columns] for row in columns[0]}
    )


def wall_milliseconds(command: Command) -> float:
    start = time.perf_counter()
    measure(command)
    return (time.perf_counter() - start) * 1e3


def print_start_up(rounds: int) -> None:
    small = TARGET / "inputs/small.mst"
    small.write_text("misty module small\ndef twice(n) (n * 2)\nreturn twice\nend small\n")
    commands: dict[str, Command] = {
        "run": [TREEMETA, "run", LARGEST_EXAMPLE, small],
        "check": [TREEMETA, "check", LARGEST_EXAMPLE],
    }
    print()
    for name, command in commands.items():
        least = min(wall_milliseconds(command) for _ in range(rounds))
        print(f"`treemeta {name}` of {LARGEST_EXAMPLE.relative_to(ROOT)}: {least:.1f} ms")


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("--rounds", type=int, default=11)
    rounds: int = arguments.parse_args().rounds
    build()
    # In another process, because a child's peak memory counts from ours.
    with ProcessPoolExecutor(1) as pool:
        pool.submit(write_inputs).result()

    results = race(peer_field(), rounds)
    print_ratios(results)
    print_figures("MB/s", results, lambda result: result.speed)
    print_figures("peak MB", results, lambda result: result.megabytes)
    print_figures("MB/s", race(pass_field(), rounds), lambda result: result.speed)
    print_start_up(rounds)


if __name__ == "__main__":
    main()
