//! Parameter sets and expected values from `tests/data`.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::Value;
use stopline::{
    CoefficientRow, CurvePillar, Dividend, Model, OptionType, Parameters, ParametersBuilder, Point,
};

/// The point at which the paper reads its numerical study.
pub const PAPER_POINT: Point = Point { time: 0.0, rate: 0.0478, spot: 82.11 };

/// The parameters of the paper's numerical study.
pub fn paper() -> ParametersBuilder {
    Parameters::builder()
        .strike(100.0)
        .maturity(1.0)
        .volatility(0.4)
        .correlation(0.5)
        .mean_reversion(0.3)
        .long_run_rate(0.05)
        .rate_volatility(0.01)
}

#[derive(Deserialize)]
pub struct Reference {
    pub name: String,
    pub parameters: Value,
    pub boundary: Vec<ReferenceBoundary>,
    pub points: Vec<ReferencePoint>,
}

#[derive(Deserialize)]
pub struct ReferenceBoundary {
    pub t: f64,
    pub r: f64,
    pub boundary: f64,
}

#[derive(Debug, Deserialize)]
pub struct ReferencePoint {
    pub t: f64,
    pub r: f64,
    pub x: f64,
    pub price: f64,
    pub european_price: f64,
    pub uncertainty: f64,
    pub delta: Option<f64>,
    pub gamma: Option<f64>,
    pub rate_delta: Option<f64>,
}

#[derive(Deserialize)]
pub struct EdgeCase {
    pub name: String,
    pub request: Value,
    pub field: String,
    pub value: f64,
    pub tolerance: f64,
}

/// One request, with the fields of its answer.
#[derive(Deserialize)]
pub struct Case {
    pub request: Value,
    pub expected: BTreeMap<String, f64>,
    #[serde(default)]
    pub uncertainty: f64,
}

pub fn cases(file: &str) -> Vec<Case> {
    read(&data(file))
}

/// Every reference set, in order of name.
pub fn references() -> Vec<Reference> {
    let files = fs::read_dir(data("reference")).unwrap();
    let mut sets: Vec<Reference> = files.map(|file| read(&file.unwrap().path())).collect();
    sets.sort_by(|a, b| a.name.cmp(&b.name));
    // A test that loops over nothing passes.
    assert!(!sets.is_empty() && sets.iter().all(|set| !set.points.is_empty()));
    sets
}

pub fn edge_cases() -> Vec<EdgeCase> {
    let cases: Vec<_> = read(&data("edge_cases.json"));
    assert!(!cases.is_empty());
    cases
}

fn data(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data").join(name)
}

fn read<T: for<'a> Deserialize<'a>>(path: &Path) -> T {
    serde_json::from_slice(&fs::read(path).unwrap()).unwrap()
}

/// The parameters in a JSON object of the API's fields.
pub fn builder(fields: &Value) -> ParametersBuilder {
    let number = |value: &Value| value.as_f64().unwrap();
    fields.as_object().unwrap().iter().fold(Parameters::builder(), |set, (name, value)| {
        let entries = || value.as_array().unwrap().iter();
        match (name.as_str(), value.as_str()) {
            ("model", Some("vasicek")) => set.model(Model::Vasicek),
            ("model", Some("cir")) => set.model(Model::Cir),
            ("model", Some("hull_white")) => set.model(Model::HullWhite),
            ("model", Some("tabulated")) => set.model(Model::Tabulated),
            ("option_type", Some("put")) => set.option_type(OptionType::Put),
            ("option_type", Some("call")) => set.option_type(OptionType::Call),
            ("strike", _) => set.strike(number(value)),
            ("maturity", _) => set.maturity(number(value)),
            ("volatility", _) => set.volatility(number(value)),
            ("correlation", _) => set.correlation(number(value)),
            ("mean_reversion", _) => set.mean_reversion(number(value)),
            ("long_run_rate", _) => set.long_run_rate(number(value)),
            ("rate_volatility", _) => set.rate_volatility(number(value)),
            ("dividend_yield", _) => set.dividend_yield(number(value)),
            ("dividends", _) => set.dividends(
                entries()
                    .map(|row| Dividend {
                        time: number(&row["time"]),
                        amount: number(&row["amount"]),
                    })
                    .collect(),
            ),
            ("curve", _) => set.curve(
                entries()
                    .map(|row| CurvePillar {
                        time: number(&row["time"]),
                        zero_rate: number(&row["zero_rate"]),
                    })
                    .collect(),
            ),
            ("coefficients", _) => set.coefficients(
                entries()
                    .map(|row| CoefficientRow {
                        rate: number(&row["rate"]),
                        drift: number(&row["drift"]),
                        diffusion: number(&row["diffusion"]),
                    })
                    .collect(),
            ),
            ("t" | "r" | "x", _) => set,
            _ => panic!("unknown field {name} = {value}"),
        }
    })
}

#[track_caller]
pub fn assert_near(got: f64, expected: f64, within: f64, what: impl std::fmt::Debug) {
    assert!((got - expected).abs() <= within, "{what:?}: {got}, not {expected} ± {within:.1e}");
}
