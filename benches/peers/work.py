"""The workloads in Python: python3 work.py NAME ARG...

fib N | tak X Y Z | ack M N | sum N | queens N | church N
"""

from __future__ import annotations

import sys

# Importing `typing` would add to the time that is measured.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, TypeAlias

    # A list is None or a pair (head, tail).
    List: TypeAlias = tuple[int, "List"] | None
    Function: TypeAlias = Callable[[Any], Any]


def fib(n: int) -> int:
    return n if n < 2 else fib(n - 1) + fib(n - 2)


def tak(x: int, y: int, z: int) -> int:
    if y < x:
        return tak(tak(x - 1, y, z), tak(y - 1, z, x), tak(z - 1, x, y))
    return z


def ack(m: int, n: int) -> int:
    if m == 0:
        return n + 1
    if n == 0:
        return ack(m - 1, 1)
    return ack(m - 1, ack(m, n - 1))


def total(n: int) -> int:
    return 0 if n == 0 else n + total(n - 1)


def safe(col: int, dist: int, placed: List) -> bool:
    if placed is None:
        return True
    c, rest = placed
    return c != col and c != col + dist and c != col - dist and safe(col, dist + 1, rest)


def place(n: int, row: int, col: int, placed: List) -> int:
    if row == n:
        return 1
    if col == n:
        return 0
    here = place(n, row + 1, 0, (col, placed)) if safe(col, 1, placed) else 0
    return here + place(n, row, col + 1, placed)


def queens(n: int) -> int:
    return place(n, 0, 0, None)


def numeral(n: int) -> Callable[[Function], Function]:
    if n == 0:
        return lambda f: lambda x: x
    p = numeral(n - 1)
    return lambda f: lambda x: f(p(f)(x))


def church(n: int) -> int:
    return int(numeral(n)(numeral(2))(lambda k: k + 1)(0))


WORKLOADS: dict[str, Callable[..., int]] = {
    "fib": fib,
    "tak": tak,
    "ack": ack,
    "sum": total,
    "queens": queens,
    "church": church,
}

if __name__ == "__main__":
    sys.setrecursionlimit(100_000_000)
    print(WORKLOADS[sys.argv[1]](*map(int, sys.argv[2:])))
