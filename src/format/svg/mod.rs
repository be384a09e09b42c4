//! This module draws SVG plots of the exercise boundary, and of a chain's smiles.

mod chart;
mod scale;
mod smiles;

use self::chart::{Chart, Curve, Variable};
use self::scale::{Unit, brief};
pub(crate) use self::smiles::Smiles;
use crate::choice::Choice;
use crate::model::{Model, OptionType, Parameters};
use crate::valuation::{Grid, Quantity};

/// Draws a curve for each time, across the grid's columns. A single column is drawn against time.
pub(crate) fn plot(grid: &Grid, parameters: &Parameters) -> String {
    const TIME: Variable = Variable { name: "Time", symbol: "t", unit: Unit::Years };
    const RATE: Variable = Variable { name: "Short rate", symbol: "r", unit: Unit::Rate };
    const SPOT: Variable = Variable { name: "Stock price", symbol: "x", unit: Unit::Money };

    let Grid { axes, values, .. } = grid;
    let option_type = parameters.contract.option_type;
    let is_boundary = axes.quantity == Quantity::Boundary;
    let is_perpetual = parameters.contract.is_perpetual();
    let (title, rule, column, height) = match (axes.quantity, option_type) {
        (Quantity::Boundary, OptionType::Put) => (
            if is_perpetual { "Exercise boundary b(r)" } else { "Exercise boundary b(t, r)" },
            "Exercise when the stock is at or below the curve; never where the curve is 0.",
            RATE,
            SPOT,
        ),
        (Quantity::Boundary, OptionType::Call) => (
            "Exercise boundary b(t, r)",
            "Exercise when the stock is at or above the curve; never where there is none.",
            RATE,
            SPOT,
        ),
        (Quantity::CriticalRate, _) => (
            if is_perpetual { "Critical rate c(x)" } else { "Critical rate c(t, x)" },
            "Exercise when the short rate is at or above the curve.",
            SPOT,
            RATE,
        ),
    };
    let (across, curves) = match axes.columns[..] {
        _ if is_perpetual => {
            (column, vec![Curve::new("any time".into(), &axes.columns, values[0].iter().copied())])
        }
        [only] if axes.times.len() > 1 => {
            (TIME, vec![Curve::new(column.at(only), &axes.times, values.iter().map(|row| row[0]))])
        }
        _ => {
            let mut rows: Vec<_> = axes.times.iter().zip(values).collect();
            rows.sort_by(|a, b| a.0.total_cmp(b.0));
            let curves = rows
                .into_iter()
                .map(|(&time, row)| Curve::new(TIME.at(time), &axes.columns, row.iter().copied()));
            (column, curves.collect())
        }
    };
    let chart = Chart {
        title: format!(
            "{title} of {} {}",
            if is_perpetual { "a perpetual" } else { "an American" },
            option_type.name()
        ),
        notes: [describe(parameters), rule.into()],
        across,
        height,
        curves,
        strike: is_boundary.then_some(parameters.contract.strike),
    };
    chart.to_string()
}

/// The parameters in the paper's symbols. Lists are only counted.
fn describe(parameters: &Parameters) -> String {
    let given = parameters.to_builder();
    let model = given.model.unwrap_or_default();
    let numbers = [
        ("K", given.strike),
        ("T", Some(parameters.contract.maturity).filter(|years| years.is_finite())),
        ("σ", given.volatility),
        ("ρ", given.correlation),
        ("κ", given.mean_reversion),
        ("θ", given.long_run_rate),
        (if model == Model::Cir { "γ" } else { "β" }, given.rate_volatility),
        ("q", given.dividend_yield.filter(|&dividend_yield| dividend_yield > 0.0)),
    ];
    let mut parts: Vec<_> = numbers
        .into_iter()
        .filter_map(|(symbol, value)| Some(format!("{symbol} = {}", brief(value?))))
        .collect();
    match parameters.market.dividends.len() {
        0 => {}
        1 => parts.push("1 cash dividend".into()),
        count => parts.push(format!("{count} cash dividends")),
    }
    format!("{}: {}", model.name(), parts.join(", "))
}
