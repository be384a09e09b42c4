"""A schemathesis hook that makes each generated request one that can be priced.

Which fields go together depends on the model, which the specification says only in words, so nearly
every generated request is a 422. This keeps the generated values that go together, and fills in the
rest.
"""

from typing import Any

import schemathesis

Fields = dict[str, Any]

CONTRACT: Fields = {"strike": 100, "maturity": 1, "volatility": 0.4, "correlation": 0.5}
REVERTING: Fields = {"mean_reversion": 0.3, "rate_volatility": 0.01}
MODELS: dict[str, Fields] = {
    "vasicek": REVERTING | {"long_run_rate": 0.05},
    "cir": REVERTING | {"long_run_rate": 0.05},
    "hull_white": REVERTING | {"curve": [{"time": 1, "zero_rate": 0.05}]},
    "tabulated": {
        "coefficients": [
            {"rate": -0.5, "drift": 0.15, "diffusion": 0.01},
            {"rate": 1, "drift": -0.3, "diffusion": 0.01},
        ]
    },
}
POINT: Fields = {"r": 0.05, "x": 90}
ROUTES: dict[str, Fields] = {
    "/boundary": {},
    "/price": POINT,
    "/implied-volatility": POINT | {"price": 19},
    "/hedge-simulation": POINT | {"paths": 100, "steps": 10},
}
# These go with any others.
FREE = {"model", "option_type", "dividend_yield", "accuracy", "format", "greeks", "seed", "label"}
# A month of each history that a calibration takes.
DAYS = [(f"2027-01-{day:02}", day * 7 % 11 / 100) for day in range(1, 32)]
HISTORIES: Fields = {
    "yields": [{"date": date, "1 Yr": 4 + move, "5 Yr": 4.2 + move} for date, move in DAYS],
    "rate_history": [{"date": date, "rate": 4 + move} for date, move in DAYS],
    "stock_history": [{"date": date, "close": 90 + 99 * move**2} for date, move in DAYS],
    "dividend_history": [{"date": f"2026-{month:02}-10", "amount": 1} for month in (3, 6, 9, 12)],
}
CHAIN: Fields = {"valuation_date": "2027-01-15", "rate_volatility": 0, "accuracy": "fast"} | POINT
LISTED: Fields = {"symbol": "XYZ270319P00090000", "bid": 3.55, "ask": 3.65}


def completed(generated: Fields, route: str) -> Fields:
    given = {name: value for name, value in generated.items() if value is not None}
    fields = CONTRACT | MODELS[given.get("model", "vasicek")] | ROUTES[route] | {"accuracy": "fast"}
    if "price" in fields:
        del fields["volatility"]
    numbers = {name for name, value in fields.items() if not isinstance(value, list)}
    return fields | {name: value for name, value in given.items() if name in numbers | FREE}


SMILE = [
    {"symbol": "XYZ270319P00090000", "bid": 0.95, "ask": 1.05},
    {"symbol": "XYZ270319P00100000", "bid": 3.55, "ask": 3.65},
    {"symbol": "XYZ270319C00110000", "bid": 1.95, "ask": 2.05},
]


#: For each route that takes listed options, its own fields, and rows that it can value.
LISTINGS: dict[str, tuple[dict[str, Any], list[Any]]] = {
    "/chain": ({}, [LISTED]),
    "/smile": ({"x": 102.4}, SMILE),
    "/risk": ({"spot_shifts": [0]}, [LISTED | {"quantity": 2}]),
}


def in_query(value: object) -> object:
    if isinstance(value, list):
        return ",".join(":".join(map(str, entry.values())) for entry in value)
    return value


@schemathesis.hook
def before_call(_context: object, case: "schemathesis.Case[Any]", _options: object) -> None:
    if case.path == "/calibration" and isinstance(case.body, dict):
        kept = {name: case.body[name] for name in ("model", "years") if name in case.body}
        case.query, case.media_type, case.body = {}, "application/json", HISTORIES | kept
    if case.path in LISTINGS and isinstance(case.body, dict):
        fields, rows = LISTINGS[case.path]
        # A form has a file in place of rows.
        body = CHAIN | fields | {"rows": [*rows, *case.body.get("rows", [])]}
        case.query, case.media_type, case.body = {}, "application/json", body
    if case.path not in ROUTES:
        return
    if case.method == "GET":
        fields = completed(case.query, case.path)
        case.query = {name: in_query(value) for name, value in fields.items()}
    elif isinstance(case.body, dict):
        rows = case.body.get("rows")
        case.query, case.body = {}, completed(case.body, case.path)
        if isinstance(rows, list):
            # An empty row takes every default, so that each book has an answer among its errors.
            case.body["rows"] = [{}, *rows]
