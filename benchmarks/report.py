"""Printing a figure beside its target."""


def heading(title: str) -> None:
    print(f"\n{title}\n{'-' * len(title)}", flush=True)


def figure(
    name: str, value: float, unit: str = "", *, least: float | None = None, most: float | None = None
) -> None:
    target = ""
    if least is not None:
        target = f"at least {least:g}: {'met' if value >= least else 'MISSED'}"
    if most is not None:
        target = f"at most {most:g}: {'met' if value <= most else 'MISSED'}"
    rounded = float(f"{value:.3g}")
    print(f"{name:<58}{rounded:>9g} {unit:<3} {target}", flush=True)


def skipped(name: str, why: str) -> None:
    print(f"{name:<58}  skipped: {why}", flush=True)
