"""Times `stepl lsp` from a keystroke in a 1,000-line file to its diagnostics, and watches its memory (Linux).

Usage: keystroke.py BINARY [EDITS]
"""

import json
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

LINES = 1000
URI = "file:///keystroke.stepl"


def script() -> str:
    """Definitions, expressions and chains, five lines at a time."""
    parts = (
        f"let rec sum{n} k =\n  if k = 0 then {n} else k + sum{n} (k - 1)\nsum{n} 10 * 2\n"
        f":check (\\x. x + {n}) (2 * 3) --> (\\x. x + {n}) 6\n  --> 6 + {n} --> {6 + n}\n"
        for n in range(LINES // 5)
    )
    return "".join(parts)


class Server:
    def __init__(self, binary: str) -> None:
        self.process = subprocess.Popen([binary, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)

    def send(self, method: str, params: Any, **more: Any) -> None:
        assert self.process.stdin
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def receive(self) -> Any:
        assert self.process.stdout
        length = int(self.process.stdout.readline().split(b":")[1])
        self.process.stdout.readline()
        return json.loads(self.process.stdout.read(length))

    def megabytes(self) -> float:
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.split("VmRSS:")[1].split()[0]) / 1024

    def processor_seconds(self) -> float:
        threads = Path(f"/proc/{self.process.pid}/task").glob("*/schedstat")
        return sum(int(thread.read_text().split()[0]) for thread in threads) / 1e9


def main(binary: str, edits: int) -> None:
    server = Server(binary)
    server.send("initialize", {"capabilities": {}}, id=0)
    server.receive()
    server.send("textDocument/didOpen", {"textDocument": {"uri": URI, "version": 0, "text": script()}})
    assert server.receive()["params"]["diagnostics"] == []
    times, memory, before = [], [], server.processor_seconds()
    for version in range(1, edits + 1):
        # A bracket is typed in the middle of the file, and deleted again.
        is_typed = version % 2 == 1
        start, end = ({"line": LINES // 2 + 2, "character": column} for column in (0, int(not is_typed)))
        change = {"range": {"start": start, "end": end}, "text": "(" if is_typed else ""}
        began = time.perf_counter()
        server.send(
            "textDocument/didChange", {"textDocument": {"uri": URI, "version": version}, "contentChanges": [change]}
        )
        while (published := server.receive()["params"])["version"] != version:
            pass
        times.append(1000 * (time.perf_counter() - began))
        assert len(published["diagnostics"]) == is_typed
        memory.append(server.megabytes())
    each = 1000 * (server.processor_seconds() - before) / edits
    print(
        f"{edits} edits: median {statistics.median(times):.1f} ms, 95% within {sorted(times)[edits * 95 // 100]:.1f} ms"
    )
    print(f"processor time {each:.1f} ms an edit")
    print(f"memory {memory[edits // 10]:.0f} MB after a tenth of them, and {memory[-1]:.0f} MB at the end")
    server.process.kill()


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    main(sys.argv[1], int(sys.argv[2]) if len(sys.argv) > 2 else 10_000)
