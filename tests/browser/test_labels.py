"""Labels, measured as they are drawn: in the widget, and in the SVG of `plot`."""

import xml.etree.ElementTree as ET
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import vl_convert
from playwright.sync_api import expect

import caviz
from tests.browser.reading import (
    MEASURED,
    box,
    download,
    drawn,
    overlapping,
    press,
    sees,
    serious_findings,
    show,
)

READ = Path(__file__).with_name("read_labels.js").read_text(encoding="utf-8")
FOREIGN = {
    "SM": "Старшие руководители отделов продаж и закупок",
    "JM": "المديرون المبتدئون",
    "SE": "שלום עולם",
}


def distances(edges, places):
    left, right, top, bottom = edges
    x, y = np.transpose(places)
    return np.hypot(np.clip(x, left, right) - x, np.clip(y, top, bottom) - y)


def check_labels(picture, points, least):
    """``points`` has the position of each label's own marker."""
    centres = np.reshape(picture["markers"], (-1, 2, 2)).mean(axis=2)
    lines = np.array(picture["lines"])
    assert len(picture["labels"]) == len(points) >= least
    assert overlapping([{"text": k, "box": b} for k, b in zip(points, picture["labels"], strict=True)]) == []
    for point, edges in zip(points, picture["labels"], strict=True):
        gaps = distances(edges, centres)
        nearest = gaps.argmin() == point and gaps[point] < 14
        joined = (np.hypot(*(lines[:, :2] - centres[point]).T) < 9) & (distances(edges, lines[:, 2:]) < 5)
        assert nearest or joined.any(), point
        assert gaps.min() > 2, point


@pytest.mark.parametrize(("name", "least"), [("tea", 40), ("wg93", 20)])
@pytest.mark.parametrize("screen", [(1366, 768), (1920, 1080)])
def test_each_label_of_the_widget_is_nearest_to_its_point_or_joined_to_it(lab, name, least, screen):
    lab.page.set_viewport_size({"width": screen[0], "height": screen[1]})
    widget = show(lab, f"load('{name}')")
    points = [label["point"] for label in sees(widget, lambda picture: picture["ellipses"])["labels"]]
    check_labels(widget.locator(".caviz-panel").evaluate(READ), points, least)


@pytest.mark.parametrize(("name", "least"), [("tea", 40), ("wg93", 20), ("author", 38), ("smoke", 9)])
def test_each_label_of_a_figure_is_nearest_to_its_point_or_joined_to_it(page, name, least):
    data = caviz.datasets.load(name).rename(index=FOREIGN)
    chart = caviz.plot(caviz.bootstrap(caviz.mca(data) if len(data) > 99 else caviz.ca(data)))
    page.set_content(vl_convert.vegalite_to_svg(chart.to_json()))
    picture = page.locator("svg").evaluate(READ)
    check_labels(picture, [row["point"] for row in chart.datasets["labels-0"]], least)


@pytest.mark.parametrize(
    ("data", "options"),
    [
        ("load('tea')", ""),
        ("load('tea')", "modes=['corrected', 'unadjusted', 'partial'], flip=[1], min_cos2=0.3, level=0.99"),
        ("load('wg93')", "supplementary='A', palette='grey', labels={('B', '1'): {'offset': (-9, 4)}}"),
        ("load('author')", "labels={'z': 'Последняя буква латинского алфавита, и самая редкая'}"),
        ("load('smoke')[:2]", ""),
        (MEASURED, "supplementary='size', layers='concentration', ellipses='A', flip=[2], simultaneous=True"),
    ],
)
def test_the_widget_and_a_figure_of_its_size_are_the_same_picture(lab, data, options):
    widget = show(lab, data, options)
    live = [drawn(widget, k) for k in range(widget.locator(".caviz-panel").count())]
    (width, height), font = live[0]["size"], live[0]["font"]
    names = ["modes", "level", "flip", "min_cos2", "palette", "labels", "layers", "ellipses", "simultaneous"]
    call = f"caviz.plot(w.result, width={width}, height={height}, font_size={font}, **own).datasets"
    fixed = lab.value(call, f"own = {{name: getattr(w, name) for name in {names}}}")
    for k, picture in enumerate(live):
        for layer, rows in picture["rows"].items():
            ours, theirs = pd.DataFrame(rows), pd.DataFrame(fixed.get(f"{layer}-{k}", []))
            assert {"x", "y"} <= set(theirs) or not rows
            shared = [name for name in theirs if name in ours and name != "place"]
            tolerance = 1e-3 if layer == "labels" else 1e-5  # pixels, or units of the map
            pd.testing.assert_frame_equal(ours[shared], theirs[shared], check_dtype=False, atol=tolerance)


def label_of(widget, text):
    picture = sees(widget, lambda picture: text in [label["text"] for label in picture["labels"]])
    edges = next(label["box"] for label in picture["labels"] if label["text"] == text)
    return np.reshape(edges, (2, 2)).mean(axis=1)


def test_a_label_can_be_dragged_and_renamed_and_that_carries_into_the_exports(lab):
    widget, mouse = show(lab, "load('caithness')"), lab.page.mouse
    widget.scroll_into_view_if_needed()
    start, origin = label_of(widget, "black"), drawn(widget)["origin"]
    mouse.move(*start)
    mouse.down()
    mouse.move(*(start + np.array([-120, 70])), steps=3)
    mouse.up()
    sees(widget, lambda picture: 8 in [row["point"] for row in picture["rows"]["leaders"]])
    np.testing.assert_allclose(label_of(widget, "black") - start, [-120, 70], atol=2)
    assert drawn(widget)["origin"] == origin
    mouse.dblclick(*label_of(widget, "black"))
    lab.page.keyboard.type('Raven "<b>"\n')
    lab.eventually("[w.labels['hair', 'black'].get('text'), w.selection]", ['Raven "<b>"', []])

    press(widget, "Export")
    widget.get_by_role("textbox", name="Title").fill("Hair and eyes")
    widget.get_by_role("combobox", name="Colours").select_option("Grey")
    lab.eventually("w.palette", "grey")
    assert {'Raven "<b>"', "Hair and eyes"} <= {n.text for n in ET.parse(download(widget, "Save SVG")).iter()}
    setup, call = widget.get_by_role("group", name="Code").inner_text().split("caviz.plot")
    names = {}
    exec(f"{setup}chart = caviz.plot{call}", names)
    assert names["chart"].datasets == lab.value("w.chart().datasets")
    assert names["chart"].title.text == "Hair and eyes"
    assert names["chart"].datasets["labels-0"][8]["label"] == 'Raven "<b>"'
    widget.get_by_role("button", name="Reset labels").press("Enter")
    lab.eventually("w.labels", {})


def test_a_label_can_be_moved_and_renamed_by_keyboard(lab):
    widget = show(lab, "load('caithness')")
    press(widget, "Table")
    box(widget, "Select hair: red").press("Space")
    panel = widget.locator(".caviz-panel")
    panel.focus()
    start = label_of(widget, "red")
    for _ in range(6):
        panel.press("Shift+ArrowDown")
    np.testing.assert_allclose(label_of(widget, "red") - start, [0, 3 * drawn(widget)["font"]], atol=4)
    panel.press("F2")
    assert serious_findings(lab.page) == []
    lab.page.keyboard.type("ginger\n")
    label_of(widget, "ginger")
    expect(panel).to_be_focused()
