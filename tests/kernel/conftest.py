"""Installs the kernel of the binary that `STEPL` names in a fresh folder, and hides any other Jupyter's files."""

import os
import subprocess
from collections.abc import Iterator

import pytest


@pytest.fixture(scope="session", autouse=True)
def installed(tmp_path_factory: pytest.TempPathFactory) -> Iterator[None]:
    folder = tmp_path_factory.mktemp("jupyter")
    subprocess.run([os.environ["STEPL"], "kernel", "install", "--prefix", folder], check=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("JUPYTER_PATH", str(folder / "share" / "jupyter"))
        patch.setenv("JUPYTER_DATA_DIR", str(folder / "data"))
        patch.chdir(folder)
        yield
