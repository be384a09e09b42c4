"""The plot of error against time."""

from dataclasses import dataclass
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

STYLES = [("#0072b2", "o"), ("#009e73", "s"), ("#d55e00", "^")]


@dataclass(frozen=True)
class Trial:
    """One setting of one engine."""

    label: str
    seconds: float
    error: float


def draw(curves: dict[str, list[Trial]], least_error: float, path: Path) -> None:
    """Errors under `least_error` cannot be told from the reference's own."""
    figure = Figure(figsize=(8, 4.6), layout="constrained")
    axes = figure.add_subplot(xscale="log", yscale="log")
    for (name, trials), (colour, marker) in zip(curves.items(), STYLES, strict=True):
        points = [(1e3 * trial.seconds, trial.error) for trial in trials]
        axes.plot(*zip(*points, strict=True), color=colour, marker=marker, label=name)
        for index, (trial, point) in enumerate(zip(trials, points, strict=True)):
            # Labels along the lowest line take turns above and below it.
            is_under = trial.error <= least_error and index % 2 == 1
            offset, side = ((0, -14), "center") if is_under else ((5, 5), "left")
            axes.annotate(
                trial.label, point, offset, textcoords="offset points", ha=side, color=colour
            )
    axes.axhspan(least_error / 4, least_error, color="0.92", label="Within the reference's error")
    axes.margins(y=0.08)
    seconds = [trial.seconds for trials in curves.values() for trial in trials]
    axes.set_xlim(1e3 * min(seconds) / 2, 1e3 * max(seconds) * 8)
    axes.set_ylim(bottom=least_error / 4)
    axes.set_xlabel("Time to solve and price, ms")
    axes.set_ylabel("Price error, with a strike of 100")
    axes.set_title("The paper's put, at r = 0.0478 and x = 82.11", loc="left")
    axes.grid(color="0.85", linewidth=0.5)
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False, loc="upper right")
    # Without a date or random ids, the file changes only when the plot does.
    with matplotlib.rc_context({"svg.hashsalt": "stopline"}):
        figure.savefig(path, metadata={"Date": None, "Creator": None})
