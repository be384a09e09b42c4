"""A speed target with what was measured, and the table of them."""

from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BINARY = ROOT / "target/release/stopline"


@dataclass(frozen=True)
class Target:
    work: str
    bound: float
    measured: float
    detail: str
    is_accurate: bool = True
    is_upper: bool = False

    @property
    def is_met(self) -> bool:
        is_within = self.measured <= self.bound if self.is_upper else self.measured >= self.bound
        return is_within and self.is_accurate


def report(targets: list[Target]) -> int:
    """Prints them, and gives the exit status."""
    print("\n| Work | Target | Measured | |\n|---|---|---|---|")
    for target in targets:
        measured = f"{target.measured:,.0f}" if target.measured >= 100 else f"{target.measured:.3g}"
        bound = f"{'at most ' if target.is_upper else ''}{target.bound:,g}"
        verdict = "" if target.is_met else ", **missed**"
        print(f"| {target.work} | {bound} | {measured}{verdict} | {target.detail} |")
    return 0 if all(target.is_met for target in targets) else 1
