"""The Variables drawer, from an upload to copied code."""

from pathlib import Path

import pandas as pd
from playwright.sync_api import expect

import caviz
from tests.browser.reading import box, drawn, finished, press, sees, serious_findings, shows_regions

INPUTS = Path(__file__).parents[1] / "data" / "inputs"
SURVEY = INPUTS / "ordinary-survey" / "input.csv"


def role(widget, name):
    return widget.get_by_label(f"Role of {name}", exact=True)


def shows(widget, fit, n=999):
    regions = caviz.bootstrap(fit, n).regions()
    shows_regions(widget, regions.to_dict("records"))
    return regions


def test_an_uploaded_survey_is_arranged_without_code_and_copied_code_repeats_it(lab, monkeypatch):
    widget = lab.show("caviz.explore(pace='instant')")
    widget.get_by_label("Upload a file").set_input_files(SURVEY)
    press(finished(widget), "Variables")
    expect(widget.locator(".caviz-roles > li").first).to_contain_text("1001 to 1150an identifier")
    press(widget, "Use as weight")
    expect(widget).to_contain_text("weighted by 'weight'")
    press(widget, "Classes of age")
    widget.get_by_label("Cut into classes").fill("0, 35, 60, 120")
    lab.page.keyboard.press("Enter")
    expect(role(widget, "age")).to_have_value("active")
    role(widget, "town").select_option("supplementary")
    expect(widget).to_contain_text("3 supplementary")
    press(widget, "Categories of cup")
    box(widget, "S").check()
    fit = caviz.mca(
        SURVEY,
        weights="weight",
        bins={"age": [0, 35, 60, 120]},
        supplementary=["town"],
        passive=[("cup", "S")],
        leave_out=["id", "submitted", "comment"],
    )
    regions = shows(widget, fit)

    role(widget, "id").select_option("active")
    expect(widget.get_by_role("alert")).to_contain_text("identifier")
    expect(role(widget, "id")).to_have_value("left out")
    shows(widget, fit)
    assert serious_findings(lab.page) == []

    press(widget, "Export")
    press(widget, "Copy code")
    expect(widget).to_contain_text("Copied.")
    monkeypatch.chdir(SURVEY.parent)
    exec(lab.page.evaluate("navigator.clipboard.readText()"), names := {})
    pd.testing.assert_frame_equal(names["boot"].regions(), regions)


def test_three_hundred_columns_are_filtered_and_given_a_role_by_keyboard(lab):
    data = "{f'q{i:03}': np.random.default_rng(i).integers(2, size=60) for i in range(300)}"
    widget = lab.show(f"import pandas as pd\nw = caviz.explore(pd.DataFrame({data}), 9, max_points=20); w")
    press(finished(widget, 9), "Variables")
    keyboard = lab.page.keyboard
    widget.get_by_label("Filter").fill("q1")
    for key in ("Shift+Tab", "Space", "Tab", "Tab", "l", "Enter"):
        keyboard.press(key)
    expect(widget).to_contain_text("200 variables")
    widget.get_by_label("Filter").fill("active")
    for key in ("Tab", "PageDown", "ArrowDown", "Tab", "s", "Enter"):
        keyboard.press(key)
    expect(widget).to_contain_text("2 supplementary")
    roles = lab.value("w.wait().fit.roles['role'].to_dict()")
    assert {name for name in roles if roles[name] != "active"} == {
        "q011",
        *(f"q{i}" for i in range(100, 200)),
    }
    assert lab.page.evaluate("document.activeElement.closest('.caviz-variables') !== null")


def test_percentages_are_mapped_at_once_and_get_regions_with_the_sample_size(lab):
    path = INPUTS / "percent-signs" / "input.csv"
    widget = lab.show(f"caviz.explore({str(path)!r}, pace='instant')")
    expect(widget).to_contain_text("Enter the sample size")
    sees(widget, lambda picture: len(picture["points"]) == 7)
    assert drawn(widget)["ellipses"] == []
    widget.get_by_label("Sample size").fill("1,200")
    lab.page.keyboard.press("Enter")
    shows(finished(widget), caviz.ca(path, n=1200))
