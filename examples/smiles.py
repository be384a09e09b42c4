"""From histories to a calibration, and from a chain to its volatilities and a plot of its smiles.

Run it as `python examples/smiles.py [smiles.svg]`.
"""

import sys
from pathlib import Path

import stopline

HERE = Path(__file__).parent

fit = stopline.calibrate(
    yields=HERE / "history/yields.csv",
    stock_history=HERE / "history/closes.csv",
    dividend_history=HERE / "history/dividends.csv",
)
print(fit)

chain = stopline.chain(HERE / "chain.csv", **fit.parameters)
print(chain)

plot = Path(sys.argv[1] if len(sys.argv) > 1 else "smiles.svg")
plot.write_text(chain.to_svg(), encoding="utf-8")
print(f"The smiles are in {plot}")
