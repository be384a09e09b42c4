//! A portfolio's risk as a report to read, in a hundred columns.

use std::fmt::{self, Display, Formatter};

use crate::choice::Choice;
use crate::model::limits::short;
use crate::valuation::columns::warning_codes;
use crate::valuation::portfolio::{Alert, AlertKind, PositionRisk, Risk, Scenario, Totals};

const WIDTH: usize = 100;
/// The most characters of a symbol and of a number, at which the widest table still fits.
const LONGEST_NAME: usize = 21;
const LONGEST_NUMBER: usize = 10;
const VOLATILITIES_ACROSS: usize = 7;

pub(super) struct TextReport<'a>(pub(super) &'a Risk);

impl Display for TextReport<'_> {
    fn fmt(&self, text: &mut Formatter<'_>) -> fmt::Result {
        let Risk { positions, totals, underlyings, key_rates, scenarios, alerts } = self.0;
        let without = match totals.left_out {
            0 => String::new(),
            count => format!(" ({count} of {} positions left out)", positions.len()),
        };
        let heading =
            ["Alerts", "What", "At the close of", "Critical spot", "Shares", "Cost if missed"];
        match alerts.is_empty() {
            true => writeln!(
                text,
                "Alerts{without}: nothing is to be exercised or assigned within ten days"
            )?,
            false => table(text, &heading, alerts.iter().map(alert))?,
        }
        if totals.left_out > 0 {
            writeln!(text, "\nLeft out of every total")?;
            for PositionRisk { symbol, status, error, .. } in
                positions.iter().filter(|it| it.error.is_some())
            {
                paragraph(
                    text,
                    &format!(
                        "{symbol} ({}), {}",
                        status.name(),
                        error.as_deref().unwrap_or_default()
                    ),
                )?;
            }
        }

        writeln!(text, "\nTotals{without}")?;
        let heading = [
            "Stock",
            "Value",
            "Delta",
            "Cash delta",
            "Gamma, 1%",
            "Theta, day",
            "Vega, 1pt",
            "DV01",
        ];
        let valued = || underlyings.iter().filter(|it| it.spot.is_some());
        let ticker = |root: &Option<String>| {
            root.as_deref().unwrap_or("-").chars().take(8).collect::<String>()
        };
        let all = (valued().count() != 1).then(|| sums("All".into(), totals));
        table(text, &heading, valued().map(|it| sums(ticker(&it.root), &it.totals)).chain(all))?;
        writeln!(text, "The value's estimated error is {}.", number(totals.error_estimate, 2))?;

        writeln!(text, "\nHedge{without}")?;
        let shares = valued().map(|it| {
            trade(format!("{} shares", ticker(&it.root)), it.hedge_shares, String::new())
        });
        let bonds = key_rates.iter().filter(|it| it.hedge_face_value.abs() >= 0.5).map(|it| {
            trade(
                format!("{} year zero", number(it.time, 2)),
                it.hedge_face_value,
                number(it.dv01, 2),
            )
        });
        table(
            text,
            &["Instrument", "Trade", "Shares or face", "For a DV01 of"],
            shares.chain(bonds),
        )?;

        let alike = |a: &Scenario, b: &Scenario| {
            (a.shifts.rate_shift, a.shifts.days_ahead) == (b.shifts.rate_shift, b.shifts.days_ahead)
        };
        scenarios.chunk_by(alike).try_for_each(|block| profits(text, block, &without))?;

        writeln!(text)?;
        let heading =
            ["Positions", "Quantity", "Volatility", "Price", "Value", "Delta", "Vega, 1pt"];
        table(text, &heading, positions.iter().filter_map(position))?;
        let mut warned =
            positions.iter().filter(|it| it.error.is_none() && !it.warnings.is_empty());
        warned.try_for_each(|it| {
            paragraph(
                text,
                &format!("{} has a warning: {}", it.symbol, warning_codes(&it.warnings)),
            )
        })
    }
}

fn alert(alert: &Alert) -> Vec<String> {
    let what = match (alert.kind, alert.exercise) {
        (AlertKind::Exercise, true) => "exercise now",
        (AlertKind::Exercise, false) => "may need exercise",
        (AlertKind::Assignment, true) => "will be assigned",
        (AlertKind::Assignment, false) => "may be assigned",
    };
    vec![
        alert.symbol.clone(),
        what.into(),
        alert.decision_date.map_or(String::new(), |date| date.to_string()),
        alert.critical_spot.map_or(String::new(), |spot| number(spot, 2)),
        number(alert.shares, 0),
        if alert.exercise { number(alert.cost_of_not_exercising, 2) } else { String::new() },
    ]
}

fn sums(name: String, Totals { amounts, .. }: &Totals) -> Vec<String> {
    let money = [
        (amounts.cash_delta, 0),
        (amounts.cash_gamma, 0),
        (amounts.theta_per_day, 2),
        (amounts.vega_per_point, 2),
        (amounts.dv01, 2),
    ];
    let start = [
        name,
        number(amounts.value, 2),
        amounts.delta.map_or(String::new(), |delta| number(delta, 1)),
    ];
    start.into_iter().chain(money.map(|(amount, places)| number(amount, places))).collect()
}

fn trade(instrument: String, amount: f64, dv01: String) -> Vec<String> {
    vec![
        instrument,
        if amount < 0.0 { "sell" } else { "buy" }.into(),
        number(amount.abs(), 0),
        dv01,
    ]
}

fn position(position: &PositionRisk) -> Option<Vec<String>> {
    let (amounts, quantity) = (position.amounts?, position.quantity?);
    Some(vec![
        position.symbol.clone(),
        number(quantity, if quantity.fract() == 0.0 { 0 } else { 3 }),
        position.volatility.map_or(String::new(), |it| format!("{:.1}%", 100.0 * it)),
        number(position.price?, 2),
        number(amounts.value, 2),
        number(amounts.delta?, 1),
        number(amounts.vega_per_point, 2),
    ])
}

/// Scenarios that differ only in the spot and the volatility, with a row for each spot.
fn profits(text: &mut Formatter<'_>, block: &[Scenario], without: &str) -> fmt::Result {
    let (first, mut title) = (block[0].shifts, "Profit".to_owned());
    if first.days_ahead != 0.0 {
        title += &format!(" after {} days", short(first.days_ahead));
    }
    if first.rate_shift != 0.0 {
        title += &format!(" with rates {}", percent(first.rate_shift));
    }
    let columns = Vec::from_iter(
        block.chunk_by(|a, b| a.shifts.volatility_shift == b.shifts.volatility_shift),
    );
    for columns in columns.chunks(VOLATILITIES_ACROSS) {
        writeln!(text, "\n{title}{without}")?;
        let names = Vec::from_iter(
            columns.iter().map(|it| format!("Vol {}", percent(it[0].shifts.volatility_shift))),
        );
        let row = |(index, scenario): (usize, &Scenario)| {
            let profits = columns.iter().map(move |column| {
                column.get(index).map_or(String::new(), |it| number(it.profit, 0))
            });
            [percent(scenario.shifts.spot_shift)].into_iter().chain(profits).collect()
        };
        let heading = Vec::from_iter(["Spot"].into_iter().chain(names.iter().map(String::as_str)));
        table(text, &heading, columns[0].iter().enumerate().map(row))?;
    }
    Ok(())
}

/// The first column stands to the left, and the others to the right.
fn table(
    text: &mut Formatter<'_>,
    heading: &[&str],
    rows: impl Iterator<Item = Vec<String>>,
) -> fmt::Result {
    let mut rows = Vec::from_iter(
        [heading.iter().copied().map(String::from).collect()].into_iter().chain(rows),
    );
    rows.iter_mut()
        .for_each(|row: &mut Vec<String>| row[0] = printable(&row[0]).take(LONGEST_NAME).collect());
    let widths = Vec::from_iter(
        (0..heading.len())
            .map(|column| rows.iter().map(|row| row[column].len()).max().unwrap_or(0)),
    );
    rows.iter().try_for_each(|row| {
        let cells =
            row.iter().zip(&widths).skip(1).map(|(cell, width)| format!("  {cell:>width$}"));
        writeln!(
            text,
            "{}",
            format!("{:<1$}{2}", row[0], widths[0], String::from_iter(cells)).trim_end()
        )
    })
}

/// Wraps `words`, which may hold a user's own.
fn paragraph(text: &mut Formatter<'_>, words: &str) -> fmt::Result {
    let (words, mut indent) = (String::from_iter(printable(words)), "");
    let mut rest = words.as_str();
    while rest.len() + indent.len() > WIDTH {
        let room = WIDTH - indent.len();
        let (line, after) =
            rest.split_at(rest[..room].rfind(' ').filter(|&end| end > 0).unwrap_or(room));
        writeln!(text, "{indent}{line}")?;
        (rest, indent) = (after.trim_start(), "  ");
    }
    writeln!(text, "{indent}{rest}")
}

/// Only plain ASCII is sure to take one column, and to do nothing to a terminal.
fn printable(text: &str) -> impl Iterator<Item = char> {
    text.chars().map(|letter| if letter == ' ' || letter.is_ascii_graphic() { letter } else { '?' })
}

/// `amount` with commas between its thousands, and with these decimal `places` if they fit.
fn number(amount: f64, places: usize) -> String {
    let grouped = |places: usize| {
        let mut digits = format!("{:.places$}", amount.abs());
        let (is_zero, whole) =
            (digits.trim_matches(['0', '.']).is_empty(), digits.find('.').unwrap_or(digits.len()));
        (1..whole).rev().skip(2).step_by(3).for_each(|at| digits.insert(at, ','));
        if amount < 0.0 && !is_zero { format!("-{digits}") } else { digits }
    };
    [places, 0]
        .into_iter()
        .map(grouped)
        .find(|text| text.len() <= LONGEST_NUMBER)
        .unwrap_or_else(|| format!("{amount:.3e}"))
}

fn percent(shift: f64) -> String {
    let digits = format!("{:+.2}", 100.0 * shift);
    format!("{}%", digits.trim_end_matches('0').trim_end_matches('.'))
}
