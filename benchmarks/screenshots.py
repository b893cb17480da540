"""Records the README's pictures from the real widget: ``python -m benchmarks.screenshots``."""

import io
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import expect, sync_playwright

from tests.browser import hosts
from tests.browser.reading import box, finished, press

IMAGES = Path(__file__).parents[1] / "docs/images"


def animation(notebook: hosts.Notebook) -> None:
    """The script sets the pace, since a screenshot takes longer than a frame."""
    widget = notebook.show("w = caviz.explore(tea, pace='step'); w")
    frames, durations = [], []

    def shoot(milliseconds: int) -> None:
        notebook.page.wait_for_timeout(400)
        frames.append(Image.open(io.BytesIO(widget.screenshot())).convert("RGB"))
        durations.append(milliseconds)

    notebook.value("0", "shown = 0; w._runner.run.goal = lambda watched: shown; w.resume()")
    for n in (5, 7, 10, 14, 20, 30, 45, 70, 110, 170, 260, 400, 620, 999):
        notebook.value("0", f"shown = {n}")
        expect(widget.get_by_role("progressbar")).to_have_attribute("value", str(n))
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


def shoot_page(notebook: hosts.Notebook, name: str) -> None:
    notebook.page.locator(".jp-Cell").last.evaluate("(cell) => cell.scrollIntoView()")
    notebook.page.mouse.move(0, 0)
    notebook.page.wait_for_timeout(1500)
    notebook.page.screenshot(path=IMAGES / name)


def comparison(notebook: hosts.Notebook) -> None:
    widget = finished(notebook.show('caviz.explore(caviz.datasets.load("tea"))'))
    press(widget, "Table")
    for name in ("Select Tea: black", "Select Tea: green"):
        box(widget, name).check()
    widget.get_by_text("Tea: black and green").wait_for()
    press(widget, "Axes")
    widget.get_by_text("Intervals: 95%").wait_for()
    shoot_page(notebook, "jupyterlab.png")


def survey(notebook: hosts.Notebook) -> None:
    notebook.value("0", "caviz.datasets.load('nhanes').to_csv('nhanes.csv', index=False)")
    code = (
        'caviz.explore("nhanes.csv", weights="weight", strata="stratum", clusters="psu", missing="passive")'
    )
    widget = finished(notebook.show(code))
    box(widget, "As a simple random sample").check()
    expect(widget.locator(".caviz-title").last).to_contain_text("area")
    expect(widget).not_to_contain_text("computing")
    shoot_page(notebook, "survey.png")


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    with (
        tempfile.TemporaryDirectory() as folder,
        hosts.jupyter(folder) as url,
        sync_playwright() as playwright,
        hosts.new_page(hosts.launch(playwright), width=1080, height=780) as page,
    ):
        notebook = hosts.Notebook(page, url, folder, "survey")
        notebook.command("application:toggle-left-area")
        notebook.value("0", "import caviz; tea = caviz.datasets.load('tea')")
        animation(notebook)
        page.set_viewport_size({"width": 1200, "height": 820})
        page.evaluate("window.innerHeight = 760")  # so that the map leaves room for its cell's code
        for picture in (comparison, survey):
            notebook.clear()
            picture(notebook)


if __name__ == "__main__":
    main()
