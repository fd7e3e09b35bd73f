"""Drives `stepl lsp` as an editor does. STEPL names the program."""

import asyncio
import os
import random
import re
from collections.abc import AsyncIterator
from pathlib import Path

import pytest
import pytest_lsp
from lsprotocol import types
from pytest_lsp import ClientServerConfig, LanguageClient, client_capabilities

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest_lsp.fixture(config=ClientServerConfig(server_command=[os.environ["STEPL"], "lsp"]))
async def client(lsp_client: LanguageClient) -> AsyncIterator[None]:
    await lsp_client.initialize_session(types.InitializeParams(capabilities=client_capabilities("visual-studio-code")))
    yield
    await lsp_client.shutdown_session()


class File:
    """A file that is open in the editor."""

    def __init__(self, client: LanguageClient, path: Path, text: str) -> None:
        self.client, self.uri, self.text, self.version = client, path.as_uri(), text, 0
        self.name = types.TextDocumentIdentifier(self.uri)
        client.text_document_did_open(types.DidOpenTextDocumentParams(types.TextDocumentItem(self.uri, "", 0, text)))

    def change(self, change: types.TextDocumentContentChangeEvent) -> None:
        self.version += 1
        name = types.VersionedTextDocumentIdentifier(version=self.version, uri=self.uri)
        self.client.text_document_did_change(types.DidChangeTextDocumentParams(name, [change]))

    def replace(self, text: str) -> None:
        self.text = text
        self.change(types.TextDocumentContentChangeWholeDocument(text))

    def before(self, piece: str) -> types.Position:
        """Where the last occurrence of a piece starts."""
        *lines, last = re.split("\r\n|\n", self.text[: self.text.rindex(piece)])
        return types.Position(len(lines), len(last.encode("utf-16-le")) // 2)

    def at(self, place: types.Range) -> str:
        assert place.start.line == place.end.line
        line = self.text.splitlines()[place.start.line].encode("utf-16-le")
        return line[2 * place.start.character : 2 * place.end.character].decode("utf-16-le")

    async def problems(self, count: int) -> list[types.Diagnostic]:
        """The diagnostics, once there are this many."""
        for _ in range(600):
            found = self.client.diagnostics.get(self.uri)
            if found is not None and len(found) == count:
                return list(found)
            await asyncio.sleep(0.05)
        raise AssertionError(f"wanted {count} diagnostics, and got {found}")

    async def hover(self, piece: str) -> str:
        hover = await self.client.text_document_hover_async(types.HoverParams(self.name, self.before(piece)))
        return hover.contents.value if hover else ""

    async def definition(self, piece: str) -> types.Location:
        return await self.client.text_document_definition_async(types.DefinitionParams(self.name, self.before(piece)))

    async def tokens(self) -> list[int]:
        return list(
            (await self.client.text_document_semantic_tokens_full_async(types.SemanticTokensParams(self.name))).data
        )


async def test_every_error_is_placed_under_crlf_and_beyond_ascii(client: LanguageClient, tmp_path: Path) -> None:
    file = File(client, tmp_path / "a b.stepl", "let 𝑥 = 1\r\nlet f = (* 🙂 é *) λy. 𝑥 + zed\r\nlet g = oops\r\n")
    assert [file.at(problem.range) for problem in await file.problems(2)] == ["zed", "oops"]
    start = file.before("zed")
    file.change(types.TextDocumentContentChangePartial(types.Range(start, types.Position(1, start.character + 3)), "y"))
    assert [file.at(problem.range) for problem in await file.problems(1)] == ["oops"]
    client.text_document_did_close(types.DidCloseTextDocumentParams(file.name))
    await file.problems(0)


@pytest.mark.parametrize(
    ("name", "text", "places"),
    [
        ("a.stepl", "let a = 1 + 2\n:check a * 2 + 1\n  --> 6 + 1\n  --> 8", ["8"]),
        (
            "a.stepl",
            ":substitution\n:check 1 + 2 ⇓ 4 by Add {\n 1 ⇓ 2 by Num {};\n 2 ⇓ 2 by Add {} }",
            ["1 ⇓ 2", "2 ⇓ 2"],
        ),
        ("a.lam", ":check (\\x. \\y. x) y --> \\y. y", ["\\y. y"]),
        ("a.lc", "let id = \\x -> x\neval a : id y =d> (\\x -> x) y =b> z\neval b : 2", ["z", "2"]),
        (
            "a.drv",
            "// system: while-big\n⟨x := 1, ∅⟩ ⇓ x ↦ 2 by Assign { ⟨1, ∅⟩ ⇓ 1 by Num {} }",
            ["⟨x := 1, ∅⟩ ⇓ x ↦ 2"],
        ),
        ("a.dops", "sort E = N of Nat | M of Natural", ["Nat", "Natural"]),
        ("a.rules", "syntax\n  e ::= z | s e\n\njudgment even: e even\nrule Z: y even\nrule S: s w even", ["y", "w"]),
    ],
)
async def test_each_mistake_is_marked(
    client: LanguageClient, tmp_path: Path, name: str, text: str, places: list[str]
) -> None:
    file = File(client, tmp_path / name, text)
    assert [file.at(problem.range) for problem in await file.problems(len(places))] == places


async def test_nothing_is_written_and_no_run_holds_it_up(client: LanguageClient, tmp_path: Path) -> None:
    text = "let rec up n = up (n + 1)\nup 0\n:trace 1\n:export out.txt\n:save out.stepl\n:quit\n:check up 0 -->* 1"
    (problem,) = await File(client, tmp_path / "a.stepl", text).problems(1)
    assert problem.severity == types.DiagnosticSeverity.Warning and "undecided" in problem.message
    assert not list(tmp_path.iterdir())


async def test_hover_gives_a_type_a_rule_or_a_command(client: LanguageClient, tmp_path: Path) -> None:
    file = File(client, tmp_path / "a.stepl", "let twice f x = f (f x)\n:check twice --> 1 [E-IfTrue]\n\\twice. twice")
    assert "twice : ('a -> 'a) -> 'a -> 'a" in await file.hover("twice -->")
    assert "if true then" in await file.hover("IfTrue")
    assert ":check" in await file.hover("check")
    assert await file.hover("twice") == ""


async def test_definitions_are_found(client: LanguageClient, tmp_path: Path) -> None:
    (tmp_path / "lib.stepl").write_text("-- λ\nlet far = 1")
    file = File(client, tmp_path / "a.stepl", ":load lib.stepl\nlet n = 1\nlet n = (\\k. k + 0) n + far")
    assert (await file.definition("n +")).range.start == file.before("n = 1")
    assert (await file.definition("k +")).range.start == file.before("k.")
    far = await file.definition("far")
    assert (far.uri, far.range.start) == ((tmp_path / "lib.stepl").as_uri(), types.Position(1, 4))
    rules = File(client, tmp_path / "a.rules", "syntax\n  e ::= z | s e\n\njudgment even: e even\nrule S: s s e1 even")
    assert (await rules.definition("e1")).range.start == rules.before("e ::=")


async def test_completion_knows_the_files_names(client: LanguageClient, tmp_path: Path) -> None:
    file = File(client, tmp_path / "a.stepl", "let élan = 1\nλx. él ")
    items = await client.text_document_completion_async(types.CompletionParams(file.name, file.before(" ")))
    assert [(item.label, file.at(item.text_edit.range)) for item in items] == [("élan", "él")]


async def test_a_token_of_two_lines_is_sent_as_two(client: LanguageClient, tmp_path: Path) -> None:
    keyword, number, comment = 1, 3, 4
    tokens = await File(client, tmp_path / "a.stepl", "(* 🙂\r\n *) λx. 12").tokens()
    assert tokens == [0, 0, 5, comment, 0, 1, 0, 3, comment, 0, 0, 4, 1, keyword, 0, 0, 4, 2, number, 0]


@pytest.mark.parametrize("ending", ["stepl", "rules", "dops", "lam", "lc", "drv"])
async def test_half_typed_text_is_survived(client: LanguageClient, tmp_path: Path, ending: str) -> None:
    tree = "∅ ⊢ λx. x : int -> int by T-Lam {\n  x: int ⊢ x : int by T-Var {}\n}"
    text = next((path.read_text() for path in sorted(EXAMPLES.rglob(f"*.{ending}"))), tree)[:1500]
    file, chance = File(client, tmp_path / f"a.{ending}", ""), random.Random(22)
    for _ in range(25):
        cut = chance.randrange(len(text))
        file.replace(text[:cut] + chance.choice(["", text[cut + chance.randrange(9) :]]) + " x")
        assert len(await file.tokens()) % 5 == 0
        await file.hover(file.text[max(cut - 1, 0) :])
    last = File(client, tmp_path / "last.stepl", "let a = b")
    assert last.at((await last.problems(1))[0].range) == "b"
