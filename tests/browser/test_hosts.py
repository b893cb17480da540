"""Streaming in the other hosts, and from fresh installations."""

import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

import pytest

import caviz
from tests.browser import hosts
from tests.browser.reading import UNENDING, shows_regions, streams

CELL = f"import caviz\n{UNENDING.format('')}"
MARIMO = f"""import marimo
app = marimo.App()

@app.cell
def _():
    import caviz
    {UNENDING.format("")}
"""
ROOT = Path(__file__).parents[2]


def check_streaming(page):
    widget, fit = page.locator(".caviz"), caviz.ca(caviz.datasets.load("smoke"))
    boot = caviz.bootstrap(
        fit, streams(widget), resampling=lambda rng: rng.poisson(40, (5, 4)), progress=False
    )
    shows_regions(widget, boot.regions().to_dict("records"))


def test_it_streams_in_notebook_7(page, tmp_path):
    with hosts.jupyter(tmp_path, "notebook") as url:
        hosts.Notebook(page, url, tmp_path, "a", route="notebooks").start(CELL)
        check_streaming(page)


def test_it_streams_in_voila(page, tmp_path):
    hosts.write_notebook(tmp_path / "a.ipynb", CELL)
    with hosts.serve(
        tmp_path, "voila", "a.ipynb", "--no-browser", "--Voila.ip=127.0.0.1", "--port={port}"
    ) as url:
        page.goto(url)
        check_streaming(page)


def test_it_streams_in_marimo(page, tmp_path):
    (tmp_path / "a.py").write_text(MARIMO)
    with hosts.serve(
        tmp_path, "marimo", "run", "a.py", "--headless", "--host=127.0.0.1", "--port={port}"
    ) as url:
        page.goto(url)
        check_streaming(page)


@pytest.mark.install
@pytest.mark.skipif(
    os.name == "nt" or not (ROOT / ".git").exists(), reason="needs symbolic links and a git checkout"
)
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_a_fresh_installation_without_node_runs_the_widget(page, tmp_path, source):
    tools = tmp_path / "tools"
    tools.mkdir()
    for name in ("git", "sh", "env", "uname"):
        (tools / name).symlink_to(shutil.which(name))
    venv.create(tmp_path / "env", with_pip=True)
    python = str(tmp_path / "env/bin/python")

    def run(*command):
        subprocess.run(command, check=True, cwd=tmp_path, env=os.environ | {"PATH": str(tools)})

    target = f"git+{ROOT.as_uri()}"
    if source == "wheel":  # by way of a source distribution, from a copy so that the checkout stays as it is
        run("git", "clone", "--quiet", str(ROOT), "copy")
        run(sys.executable, "-m", "build", "--outdir", "dist", "copy")
        target = str(next((tmp_path / "dist").glob("*.whl")))
        shutil.rmtree(tmp_path / "copy")
    run(python, "-m", "pip", "install", "--quiet", "--no-compile", target, "jupyterlab")
    with hosts.jupyter(tmp_path, python=python) as url:
        notebook = hosts.Notebook(page, url, tmp_path, "a")
        assert notebook.value("__import__('caviz').__file__").startswith(str(tmp_path))
        assert "== vega " in next(tmp_path.glob("env/**/caviz/widget/static/LICENSES.txt")).read_text("utf-8")
        notebook.start(CELL)
        check_streaming(page)
