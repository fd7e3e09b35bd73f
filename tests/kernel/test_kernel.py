"""The Jupyter kernel, as Jupyter's own clients see it."""

import json
import os
import shutil
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path
from queue import Empty
from typing import Any

import jupyter_kernel_test
import nbformat
import pytest
from jupyter_client.blocking.client import BlockingKernelClient
from jupyter_client.manager import KernelManager, start_new_kernel
from nbclient import NotebookClient

LECTURE = Path(__file__).parents[2] / "examples" / "lecture.ipynb"
ENDLESS = ":set limit off\nlet rec up n = up (n + 1)\nup 0"

Message = dict[str, Any]


class TestProtocol(jupyter_kernel_test.KernelTests):
    kernel_name = "stepl"
    language_name = "stepl"
    file_extension = ".stepl"
    code_hello_world = 'print "hello, world"'
    code_stderr = "case 1 of x => 0 | y => 1"
    code_generate_error = "1 + nowhere"
    code_inspect_sample = "length"
    completion_samples = [{"text": ":tra", "matches": {":trace"}}]
    complete_code_samples = ["1 + 2", "let x = 1"]
    incomplete_code_samples = ["(1 +", "%%rules mine\nsyntax"]
    code_execute_result = [{"code": "1 + 2", "result": "3"}]
    code_display_data = [
        {"code": ":trace 1 + 2", "mime": mime} for mime in ["text/html", "image/svg+xml", "text/latex", "text/plain"]
    ]


class Kernel:
    def __init__(self, manager: KernelManager, client: BlockingKernelClient) -> None:
        self.manager, self.client = manager, client

    def run(self, code: str, **options: Any) -> tuple[Message, list[Message]]:
        """The reply's content, and the outputs."""
        messages: list[Message] = []
        reply = self.client.execute_interactive(code, output_hook=messages.append, timeout=60, **options)
        return reply["content"], [it for it in messages if it["msg_type"] not in ("status", "execute_input")]

    def result(self, code: str) -> str:
        reply, outputs = self.run(code)
        assert reply["status"] == "ok", reply
        return str(outputs[-1]["content"]["data"]["text/plain"])

    def reply_to(self, request: str) -> Message:
        while (reply := self.client.get_shell_msg(timeout=20))["parent_header"]["msg_id"] != request:
            pass
        return dict(reply["content"])


@pytest.fixture
def kernel() -> Iterator[Kernel]:
    manager, client = start_new_kernel(kernel_name="stepl")
    yield Kernel(manager, client)
    client.stop_channels()
    manager.shutdown_kernel(now=True)


def test_a_cell_is_a_script_whose_outputs_come_in_order(kernel: Kernel) -> None:
    reply, outputs = kernel.run("let a = 1\n:trace a + 1\n:nowhere\nlet b = 2\na + b")
    assert [it["msg_type"] for it in outputs] == ["stream", "display_data", "error", "stream", "execute_result"]
    assert (reply["status"], reply["ename"], reply["execution_count"]) == ("error", "error", 1)
    assert "<cell 1>:3:1" in "".join(reply["traceback"])
    assert outputs[-1]["content"]["data"] == {"text/plain": "3"}


def test_a_false_claim_fails_and_stops_the_cells_that_wait(kernel: Kernel) -> None:
    requests = [kernel.client.execute(code) for code in [":assert 1 + 1 ~> 3", "let skipped = 1"]]
    assert [kernel.reply_to(request)["status"] for request in requests] == ["error", "aborted"]
    assert "skipped" in kernel.run("skipped")[0]["evalue"]


def test_a_silent_cell_shows_nothing_and_is_not_counted(kernel: Kernel) -> None:
    reply, outputs = kernel.run("let quiet = 5", silent=True)
    assert (reply["execution_count"], outputs, kernel.result("quiet")) == (0, [], "5")


def test_an_interrupt_keeps_the_session(kernel: Kernel) -> None:
    request = kernel.client.execute(f"let kept = 7\n{ENDLESS}\nlet later = 1")
    while "up" not in kernel.client.get_iopub_msg(timeout=20)["content"].get("text", ""):
        pass
    assert kernel.client.hb_channel.is_beating()
    kernel.manager.interrupt_kernel()
    assert "interrupted" in kernel.reply_to(request)["evalue"]
    assert kernel.result("kept") == "7"
    assert kernel.run("later")[0]["status"] == "error"


def test_a_wrong_signature_is_ignored(kernel: Kernel) -> None:
    session = kernel.client.session
    key, session.key = session.key, b"another key"
    kernel.client.execute("let forged = 1")
    session.key = key
    kernel.client.shell_channel.socket.send_multipart([b"no", b"message"])
    with pytest.raises(Empty):
        kernel.client.get_shell_msg(timeout=0.5)
    reply, _ = kernel.run("forged")
    assert (reply["status"], reply["execution_count"]) == ("error", 1)


def test_a_huge_output_arrives_whole_and_a_flood_is_cut(kernel: Kernel) -> None:
    _, outputs = kernel.run(f'let rec go n = if n = 0 then 0 else (print "{"x" * 1000}"; go (n - 1))\ngo 5000')
    assert sum(it["content"].get("text", "").count("x" * 1000) for it in outputs) >= 5000
    _, outputs = kernel.run("nowhere\n" * 600 + "let last = 9")
    assert len(outputs) == 501 and "shows no more" in outputs[-1]["content"]["text"]
    assert kernel.result("last") == "9"


def test_places_are_counted_in_characters(kernel: Kernel) -> None:
    code = "let 𝔹λ = 1\n(λx. leng"
    reply = kernel.reply_to(kernel.client.complete(code + " x)", len(code)))
    assert (reply["matches"], reply["cursor_start"], reply["cursor_end"]) == (["length"], len(code) - 4, len(code))


def test_a_cell_defines_a_system_and_can_do_so_again(kernel: Kernel) -> None:
    text = next((Path(__file__).parents[2] / "prelude").rglob("while-big.dops")).read_text()
    for _ in range(2):
        assert kernel.result(f"%%dops mine\n{text}") == "loaded mine, which is the current strategy"
    assert kernel.result("x := 1 + 2") == "x ↦ 3"
    assert kernel.run(":reload")[0]["status"] == "ok"
    assert "broken.dops:3:" in "".join(kernel.run("%%dops broken\n\n)")[0]["traceback"])
    assert "%%rules NAME" in kernel.run("%%bash\nls")[0]["evalue"]


def test_shutdown_is_answered_even_during_a_run(kernel: Kernel) -> None:
    kernel.client.execute(ENDLESS)
    kernel.client.shutdown()
    assert kernel.client.get_control_msg(timeout=20)["content"] == {"status": "ok", "restart": False}
    deadline = time.monotonic() + 20
    while kernel.manager.is_alive():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_the_lecture_runs_and_its_latex_compiles(tmp_path: Path) -> None:
    notebook = NotebookClient(nbformat.read(LECTURE, as_version=4), timeout=60).execute()
    views = [it.data for cell in notebook.cells for it in cell.get("outputs", []) if it.output_type == "display_data"]
    assert len(views) >= 6
    if not shutil.which("pdflatex"):
        pytest.skip("needs pdflatex")
    body = "\n".join(view["text/latex"] for view in views)
    preamble = r"\documentclass{article}\usepackage{amssymb,graphicx,xcolor}\begin{document}"
    (tmp_path / "all.tex").write_text(preamble + body + r"\end{document}")
    subprocess.run(["pdflatex", "-halt-on-error", "-interaction=batchmode", "all"], cwd=tmp_path, check=True)


def test_a_bad_connection_file_is_refused(tmp_path: Path) -> None:
    ports = {f"{name}_port": 0 for name in ["shell", "control", "iopub", "stdin", "hb"]}
    for contents, words in [({}, "no connection file"), ({**ports, "ip": "k", "key": "", "transport": "ipc"}, "`tcp`")]:
        (tmp_path / "c.json").write_text(json.dumps(contents))
        ran = subprocess.run([os.environ["STEPL"], "kernel", "c.json"], cwd=tmp_path, capture_output=True, text=True)
        assert ran.returncode == 2 and words in ran.stderr


def test_a_file_named_kernel_is_run(tmp_path: Path) -> None:
    (tmp_path / "kernel").write_text("6 * 7")
    assert subprocess.check_output([os.environ["STEPL"], "kernel"], cwd=tmp_path, text=True) == "42\n"
    ran = subprocess.run(
        [os.environ["STEPL"], "kernel", "--for-jupyter", "absent.json"], cwd=tmp_path, capture_output=True, text=True
    )
    assert ran.stdout == "" and "absent.json" in ran.stderr
