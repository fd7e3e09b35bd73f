#!/usr/bin/env python3
"""Times `:test` on each planted bug in benches/bugs: the median CPU time to a shrunk counterexample, over five seeds.

benches/bugs.py BINARY [PART-OF-NAME ...]
"""

import json
import resource
import statistics
import subprocess
import sys
from pathlib import Path

SEEDS = range(5)
MOST_SECONDS = 10


def seconds_to_find(binary: str, bug: Path, seed: int) -> float:
    """Infinite if no counterexample is found in time. The file's second line names the property."""
    broken = bug.read_text(encoding="utf-8").splitlines()[1].removeprefix("-- Breaks ").removesuffix(".")
    settings = [word for each in (f"seed={seed}", "tests=off", f"seconds={MOST_SECONDS}") for word in ("--set", each)]
    command = [binary, "--json", *settings, "-s", str(bug), "-e", f":test {broken}"]
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(command, capture_output=True, text=True, stdin=subprocess.DEVNULL, check=False)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if json.loads(done.stdout.splitlines()[-1])["properties"][0]["counterexample"] is None:
        return float("inf")
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main(binary: str, wanted: list[str]) -> None:
    medians = []
    for bug in sorted((Path(__file__).parent / "bugs").glob("*.rules")):
        if not wanted or any(part in bug.stem for part in wanted):
            medians.append(statistics.median(seconds_to_find(binary, bug, seed) for seed in SEEDS))
            print(f"{bug.stem:40} {medians[-1]:7.3f} s", flush=True)
    quick = sum(median < 1 for median in medians)
    print(f"{quick} of {len(medians)} within a second; the median is {statistics.median(medians):.3f} s")


if __name__ == "__main__":
    if not sys.argv[1:]:
        sys.exit(__doc__)
    main(sys.argv[1], sys.argv[2:])
