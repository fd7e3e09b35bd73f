#!/usr/bin/env python3
"""Time stepl beside its peers, in one run, and hold the ratios to the targets.

    benches/compare.py BINARY [step|derive|run|need|normal|start|rules ...]

Needs Debian's racket, ocaml, hugs, swi-prolog-nox and python3, and cargo. Times are CPU seconds of the whole
process (Redex: without its start-up), the best of three. Both sides must give the same answer.
The exit status is 1 if a target is missed.
"""

import json
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

HERE = Path(__file__).resolve().parent
PEERS = HERE / "peers"
PYTHON = shutil.which("python3", path=os.defpath) or sys.executable
WORKLOADS = ["fib 35", "tak 27 18 9", "ack 3 9", "queens 11", "church 22"]
FACTORIAL_6 = (
    r"(λf.(λx.f (x x)) (λx.f (x x)))"
    r" (λr.λn.n (λx.λa.λb.b) (λa.λb.a) (λf.λx.f x) (λf.n (r (λf.λx.n (λg.λh.h (g f)) (λu.x) (λu.u)) f)))"
    r" (λf.λx.f (f (f (f (f (f x))))))"
)
LEAVES = 2**19  # no two calls are alike, so no cache can help
TREE = f"let rec f = fun n -> if n < {LEAVES} then f (n * 2) + f (n * 2 + 1) else 1 in f 1"
FIB = "(rec fib k. if k < 2 then k else fib (k - 1) + fib (k - 2))"


class Row(NamedTuple):
    name: str
    ratio: float
    target: float
    figures: str
    """What the ratio was worked out from."""


class Run(NamedTuple):
    seconds: float
    peak_bytes: int
    output: str

    @property
    def reply(self) -> Any:
        """stepl's reply to its last item."""
        return json.loads(self.output.splitlines()[-1])


def run_once(command: list[str]) -> Run:
    try:
        child = subprocess.Popen(command, stdout=subprocess.PIPE, stdin=subprocess.DEVNULL, text=True)
    except OSError as error:
        sys.exit(f"cannot run {command[0]}: {error.strerror}; docs/performance.md says what to install")
    assert child.stdout
    output = child.stdout.read()
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"failed: {command}: {output[-300:]}")
    return Run(max(usage.ru_utime + usage.ru_stime, 1e-3), usage.ru_maxrss * 1024, output.strip())


def timed(*command: object) -> Run:
    return min(run_once([str(word) for word in command]) for _ in range(3))


def stepl(binary: str, strategy: str, *items: str) -> Run:
    texts = [word for item in items for word in ("-e", item)]
    return timed(binary, "--json", "--set", "limit=off", "-s", strategy, HERE / "work.stepl", *texts)


def same(ours: object, theirs: object) -> None:
    if str(ours) != str(theirs):
        sys.exit(f"answers differ: {ours} and {theirs}")


def race(name: str, ours: Run, theirs: Run, target: float) -> Row:
    return Row(name, theirs.seconds / ours.seconds, target, f"{ours.seconds:.3f} s against {theirs.seconds:.3f} s")


def rates(name: str, ours: float, theirs: float, target: float) -> Row:
    return Row(name, ours / theirs, target, f"{ours:,.0f} against {theirs:,.0f}")


def redex(*args: object) -> tuple[int, float]:
    """Redex's count of steps or nodes, and how many it makes a second."""
    output = timed("racket", PEERS / "model.rkt", *args).output
    found = re.search(r"(?:steps|nodes)=(\d+) cpu_ms=(\d+)", output)
    if not found:
        sys.exit(f"Redex gave no count: {output}")
    count, milliseconds = map(int, found.groups())
    return count, 1000 * count / milliseconds


def step(binary: str) -> Iterator[Row]:
    def rate(term: str) -> float:
        trace = stepl(binary, "eager", f":step {term}", ":continue", ":back")
        return int(trace.reply["step"]) / trace.seconds

    count, theirs = redex("step", "fib", 12)
    same(stepl(binary, "eager", "fib 12").reply["steps"], count)
    shallow = rate("fib 28")
    yield rates("steps a second, times Redex", shallow, theirs, 3000)
    yield rates("steps a second a million frames deep, times shallow", rate("sum 1000000"), shallow, 0.5)


def derive(binary: str) -> Iterator[Row]:
    count, theirs = redex("derive", "fib", 12, "nocache")
    same(stepl(binary, "environment", ":derive fib 12").reply["size"], count)
    tree = stepl(binary, "environment", ":explore fib 26", ":continue")
    nodes = tree.reply["size"]
    yield rates("nodes a second, times Redex", nodes / tree.seconds, theirs, 800)
    yield Row("nodes in a kilobyte", nodes / tree.peak_bytes * 1000, 10, f"{tree.peak_bytes / nodes:.0f} bytes a node")


def run(binary: str) -> Iterator[Row]:
    against_ocaml = []
    for workload in WORKLOADS:
        ours = stepl(binary, "environment", workload)
        python = timed(PYTHON, PEERS / "work.py", *workload.split())
        ocaml = timed("ocaml", PEERS / "work.ml", *workload.split())
        same(ours.reply["term"], python.output)
        same(ours.reply["term"], ocaml.output)
        against_ocaml.append(ocaml.seconds / ours.seconds)
        yield race(f"{workload}, times CPython", ours, python, 3)
    each = ", ".join(f"{ratio:.2f}" for ratio in against_ocaml)
    yield Row("geometric mean, times OCaml bytecode", statistics.geometric_mean(against_ocaml), 1.3, each)


def need(binary: str) -> Iterator[Row]:
    for workload in ("primes 1000", "fib 27"):
        ours, hugs = stepl(binary, "need", workload), timed("runhugs", PEERS / "work.hs", *workload.split())
        same(ours.reply["term"], hugs.output)
        yield race(f"{workload} by need, times Hugs", ours, hugs, 4)


def normal(binary: str) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        manifest = PEERS / "normal" / "Cargo.toml"
        build = ["cargo", "build", "--release", "--examples", "--locked", "--manifest-path", str(manifest)]
        subprocess.run([*build, "--target-dir", folder], check=True)
        theirs = timed(Path(folder, "release", "examples", "normal"), FACTORIAL_6)
    ours = stepl(binary, "normal", FACTORIAL_6)
    same(ours.reply["steps"], theirs.output)
    yield race("Church 6!, times the lambda_calculus crate", ours, theirs, 40)


def start(binary: str) -> Iterator[Row]:
    yield race("start-up with the prelude, times CPython", timed(binary, "-e", "1"), timed(PYTHON, "-c", "1"), 3)


def rules(binary: str) -> Iterator[Row]:
    def under(system: object, item: str) -> Run:
        return timed(binary, "--json", "--set", "limit=off", "-s", system, "-e", item)

    prolog = timed("swipl", "-O", "-g", f"main({LEAVES})", "-t", "halt", PEERS / "eval.pl")
    for name, system, target in [(".rules", HERE / "eval-ml.rules", 0.6), ("Dops", "closures", 0.25)]:
        ours = under(system, TREE)
        same(ours.reply["term"], prolog.output)
        yield race(f"big steps in {name}, times SWI-Prolog", ours, prolog, target)
    count, theirs = redex("step", "fib", 12)
    same(under(HERE / "cbv.rules", f"{FIB} 12").reply["steps"], count)
    ours = under(HERE / "cbv.rules", f"{FIB} 24")
    yield rates("steps by contexts in .rules, times Redex", ours.reply["steps"] / ours.seconds, theirs, 300)


def main(arguments: list[str]) -> int:
    groups = {group.__name__: group for group in (step, derive, run, need, normal, start, rules)}
    if not arguments or not groups.keys() >= set(arguments[1:]):
        sys.exit(__doc__)
    binary, *chosen = arguments
    met = short = 0
    for group in chosen or groups:
        for name, ratio, target, figures in groups[group](binary):
            verdict = "ok   " if ratio >= target else "SHORT"
            print(f"{verdict} {ratio:9.2f}  (target {target})  {name}: {figures}", flush=True)
            met, short = met + (ratio >= target), short + (ratio < target)
    print(f"speed: {met} targets met, {short} short")
    return 1 if short else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
