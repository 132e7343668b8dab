"""Draws the paper's experiments: `draw.py FIGURES.json FOLDER` writes an SVG file for each."""

import json
import sys
from pathlib import Path
from statistics import fmean
from typing import TypedDict

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import LogLocator, NullLocator, StrMethodFormatter

# Okabe and Ito's colours, which colour-blind readers can tell apart, and a grey.
COLOURS = ["#0072b2", "#56b4e9", "#009e73", "#e69f00", "#cc79a7", "#d55e00", "#f0e442", "#666666"]

mpl.rcParams.update(
    {
        "axes.axisbelow": True,
        "axes.spines.right": False,
        "axes.spines.top": False,
        "figure.constrained_layout.h_pad": 0.08,
        "figure.constrained_layout.w_pad": 0.12,
        "font.sans-serif": ["DejaVu Sans", "Verdana"],
        "font.size": 10,
        "grid.color": "#dddddd",
        # Text stays text, and the same figures give the same file.
        "svg.fonttype": "none",
        "svg.hashsalt": "wavetop",
    }
)


class Panel(TypedDict):
    """One corpus: for each named group, a sample for each series."""

    title: str
    series: list[str]
    groups: list[tuple[str, list[list[float]]]]


class Results(TypedDict):
    """One experiment."""

    name: str
    title: str
    unit: str
    shape: str
    panels: list[Panel]


def stacks(axes: Axes, panel: Panel) -> None:
    """A bar for each group, with its total on top."""
    totals = [0.0] * len(panel["groups"])
    for at in range(len(panel["series"])):
        heights = [samples[at][0] for _, samples in panel["groups"]]
        axes.bar(range(len(heights)), heights, 0.6, bottom=totals, color=COLOURS[at])
        totals = [total + height for total, height in zip(totals, heights, strict=True)]
    for place, total in enumerate(totals):
        axes.text(place, total, f"{total:.0f}", ha="center", va="bottom")
    axes.set_ylim(0, max(totals) * 1.08)


def boxes(axes: Axes, panel: Panel) -> None:
    """Quartiles and median, with whiskers at the 5th and 95th percentiles."""
    count = len(panel["series"])
    step = 0.8 / count
    for place, (_, samples) in enumerate(panel["groups"]):
        drawn = axes.boxplot(
            samples,
            positions=[place + step * (at - (count - 1) / 2) for at in range(count)],
            widths=step * 0.8,
            whis=(5, 95),
            showfliers=False,
            showcaps=False,
            patch_artist=True,
            manage_ticks=False,
            boxprops={"linewidth": 0},
            whiskerprops={"color": "#555555"},
            medianprops={"color": "black", "linewidth": 1.8, "solid_capstyle": "butt"},
        )
        for box, colour in zip(drawn["boxes"], COLOURS, strict=False):
            box.set_facecolor(colour)
    axes.set_yscale("log")
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 3)))
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,g}"))
    axes.yaxis.set_minor_locator(NullLocator())


def lines(axes: Axes, panel: Panel) -> None:
    """A line for each series."""
    for at in range(len(panel["series"])):
        axes.plot([fmean(samples[at]) for _, samples in panel["groups"]], "o-", color=COLOURS[at])
    axes.set_ylim(bottom=0)


def draw(results: Results, folder: Path) -> None:
    """Draws on opaque white, which reads the same on a light page and on a dark one."""
    figure = Figure(figsize=(9, 4.2), facecolor="white", layout="constrained")
    figure.suptitle(results["title"], fontweight="bold")
    shape = {"stacks": stacks, "boxes": boxes, "lines": lines}[results["shape"]]
    for number, panel in enumerate(results["panels"], 1):
        axes = figure.add_subplot(1, len(results["panels"]), number)
        shape(axes, panel)
        axes.set_xticks(range(len(panel["groups"])), [name for name, _ in panel["groups"]])
        axes.set_title(panel["title"], fontsize=10)
        axes.set_ylabel(results["unit"])
        axes.grid(axis="y")
    series = results["panels"][0]["series"]
    keys = [Patch(color=COLOURS[at], label=name) for at, name in enumerate(series)]
    columns = 4 if len(keys) > 6 else 6
    figure.legend(handles=keys, loc="outside lower center", ncols=columns, frameon=False)
    metadata = {"Title": results["title"], "Date": None, "Creator": None}
    figure.savefig(folder / f"{results['name']}.svg", metadata=metadata)


if __name__ == "__main__":
    for experiment in json.loads(Path(sys.argv[1]).read_text(encoding="utf-8")):
        draw(experiment, Path(sys.argv[2]))
