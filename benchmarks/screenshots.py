"""Records the README's pictures from the real widget: ``python -m benchmarks.screenshots``."""

import io
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

from tests.browser import hosts
from tests.browser.reading import box, finished, press

IMAGES = Path(__file__).parents[1] / "docs/images"


def animation(notebook: hosts.Notebook) -> None:
    """The run is stepped, since a screenshot takes longer than a frame."""
    widget = notebook.show("w = caviz.explore(tea, pace='step'); w")
    frames, durations = [], []

    def shoot(milliseconds: int) -> None:
        notebook.page.wait_for_timeout(400)
        frames.append(Image.open(io.BytesIO(widget.screenshot())).convert("RGB"))
        durations.append(milliseconds)

    for n in (5, 7, 10, 14, 20, 30, 45, 70, 110, 170, 260, 400, 620, 999):
        # As `step`, but without its cloud, which a watched run does not show.
        notebook.value("0", f"w.step({n} - w.n_done); w._runner.run.stepping = False; w.pause(); w.wait()")
        shoot(220 if n < 999 else 1000)
    for level in (88, 80, 70, 80, 90, 99, 95):
        widget.get_by_role("slider", name="Confidence level").fill(str(level))
        shoot(180)
    box(widget, "Unadjusted").check()
    notebook.page.mouse.move(0, 0)
    shoot(2200)
    size = (frames[0].width, max(frame.height for frame in frames))
    padded = [Image.new("RGB", size, "white") for _ in frames]
    for canvas, frame in zip(padded, frames, strict=True):
        canvas.paste(frame)
    padded[0].save(
        IMAGES / "converging.gif", save_all=True, append_images=padded[1:], duration=durations, loop=0
    )


def still(notebook: hosts.Notebook) -> None:
    code = 'caviz.explore(caviz.datasets.load("caithness"), modes=["complete", "partial"])'
    widget = finished(notebook.show(code))
    press(widget, "Table")
    for name in ("Select eyes: blue", "Select eyes: light"):
        box(widget, name).check()
    widget.get_by_text("blue and light (eyes)").wait_for()
    press(widget, "Table")
    notebook.page.locator(".jp-WindowedPanel-outer").evaluate("(cells) => cells.scrollTo(0, 0)")
    notebook.page.mouse.move(0, 0)
    notebook.page.wait_for_timeout(500)
    notebook.page.screenshot(path=IMAGES / "jupyterlab.png")


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    with (
        tempfile.TemporaryDirectory() as folder,
        hosts.jupyter(folder) as url,
        sync_playwright() as playwright,
        hosts.new_page(hosts.launch(playwright), width=1080, height=1200) as page,
    ):
        notebook = hosts.Notebook(page, url, folder, "survey")
        notebook.command("application:toggle-left-area")
        notebook.value("0", "import caviz; tea = caviz.datasets.load('tea')")
        page.evaluate("window.innerHeight = 900")  # a laptop's map, with room for all its controls
        animation(notebook)
        notebook.clear()
        page.set_viewport_size({"width": 1080, "height": 900})
        still(notebook)


if __name__ == "__main__":
    main()
