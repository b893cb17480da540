"""The notebooks and the examples in the documents run."""

import re
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

ROOT = Path(__file__).parents[1]


def execute(notebook, folder):
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": str(folder)}}).execute()
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.stem)
def test_a_notebook_runs_without_warnings_and_shows_a_widget(path, tmp_path):
    outputs = execute(nbformat.read(path, as_version=4), tmp_path)
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    assert any("A live caviz map" in output.get("data", {}).get("text/plain", "") for output in outputs)


@pytest.mark.parametrize(
    "name", ["README.md", "docs/api.md", "docs/data.md", "docs/widget.md", "docs/coverage.md"]
)
def test_the_examples_of_a_document_run(name, tmp_path):
    examples = re.findall(r"```python\n(.*?)```", (ROOT / name).read_text(encoding="utf-8"), re.S)
    assert execute(nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, examples))), tmp_path)


def test_links_between_documents_lead_somewhere():
    links = [
        (page, link)
        for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]
        for link in re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", page.read_text(encoding="utf-8"))
    ]
    assert len(links) > 10
    assert [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []
