"""The oldest versions that caviz allows, which are Colab's: ipywidgets 7, in Notebook 6.

CAVIZ_OLDEST_PYTHON names the Python of an environment that has them, with caviz and notebook<7.
"""

import os

import pytest
from playwright.sync_api import expect

import caviz
from tests.browser import hosts
from tests.browser.reading import box, finished, press, sees, shows_regions

PYTHON = os.environ.get("CAVIZ_OLDEST_PYTHON")
CELLS = [
    "import altair, ipywidgets, traitlets, caviz\n"
    "print(*(module.__version__ for module in (ipywidgets, traitlets, altair)))\n"
    "w = caviz.explore(caviz.datasets.load('smoke'), threads={threads}, labels={{'SM': 'Bosses'}})\nw",
    "w.modes = [*w.modes, 'calibrated']\nw.save('map.pdf', width_mm=170)\n"
    "caviz.plot(w.wait(), title=str(w.level))",
]


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("oldest")
    options = ["--no-browser", "--allow-root", "--ip=127.0.0.1", "--port={port}", "--NotebookApp.token="]
    with hosts.serve(folder, "notebook", *options, python=PYTHON) as url:
        yield url, folder


@pytest.mark.skipif(not PYTHON, reason="CAVIZ_OLDEST_PYTHON is not set")
@pytest.mark.parametrize("threads", [False, True])
def test_the_widget_and_plot_work_with_the_versions_of_colab(page, server, threads):
    url, folder = server
    hosts.write_notebook(folder / f"{threads}.ipynb", *(cell.format(threads=threads) for cell in CELLS))
    page.goto(f"{url}/notebooks/{threads}.ipynb")
    page.wait_for_function(
        "window.Jupyter?.notebook?.kernel?.info_reply?.status && Jupyter.notebook.kernel.widget_manager"
    )
    page.evaluate("Jupyter.notebook.execute_cells([0])")
    widget = finished(page.locator(".caviz"))
    expect(page.locator(".output_stdout")).to_contain_text("7.7.1 5.7.1 5.5.0")
    sees(widget, lambda picture: "Bosses" in [label["text"] for label in picture["labels"]])

    boot = caviz.bootstrap(caviz.ca(caviz.datasets.load("smoke")))
    widget.get_by_role("slider", name="Confidence level").fill("80")
    box(widget, "Partial").check()
    expect(page.locator(".caviz-still[alt*='80%']")).to_be_attached()
    expect(page.locator(".caviz-still")).to_be_hidden()
    page.evaluate("Jupyter.notebook.execute_cells([1])")
    expect(page.locator(".output_png img")).to_be_visible()
    for panel, mode in enumerate(["complete", "partial", "calibrated"]):
        shows_regions(widget, boot.regions(mode, 0.8).to_dict("records"), panel)
    press(widget, "Shuffle")
    expect(widget.locator(".caviz-panel")).to_have_count(6)
    assert (folder / "map.pdf").read_bytes().startswith(b"%PDF")
    assert page.blocked == []
