"""The package's own rules."""

import ast
import subprocess
import sys
from pathlib import Path

import caviz

LAYERS = [
    "_base",
    "_scratch",
    "data",
    "codings",
    "datasets",
    "burt",
    "designs",
    "analysis",
    "resampling",
    "regions",
    "charts",
    "study",
    "widget",
]
PACKAGE = Path(caviz.__file__).parent


def imported_layers(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom | ast.Import):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            names = [f"{prefix}{alias.name}.__init__".split(".") for alias in node.names]
            yield from (name[1] for name in names if name[0] == "caviz")


def test_a_layer_imports_only_from_those_before_it():
    paths = [path for path in PACKAGE.rglob("*.py") if path != PACKAGE / "__init__.py"]
    assert len(paths) > 50
    for path in paths:
        own = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        assert set(imported_layers(path)) <= set(LAYERS[: LAYERS.index(own) + 1]), path


def test_computing_loads_no_chart_or_widget_library():
    code = (
        "import sys, caviz; caviz.bootstrap(caviz.mca(caviz.datasets.load('tea')), progress=False).regions();"
        "print([name for name in ('altair', 'anywidget', 'ipywidgets', 'IPython') if name in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def test_the_reference_names_the_whole_public_surface():
    text = (PACKAGE.parent / "docs/api.md").read_text(encoding="utf-8")
    classes = [
        caviz.NSCAFit,
        caviz.MCAFit,
        caviz.Bootstrap,
        caviz.Comparison,
        caviz.Coverage,
        caviz.Population,
    ]
    members = [name for cls in classes for name in dir(cls)] + list(vars(caviz.Explorer))
    assert [name for name in [*caviz.__all__, *members] if name[0] != "_" and name not in text] == []
