//! This file draws a chain's smiles: a small plot for each expiry, with calls and puts apart.

use std::collections::BTreeMap;
use std::fmt::{self, Display, Formatter};

use jiff::civil::Date;

use super::scale::{Scale, Unit, brief};
use crate::engine::WarningCode;
use crate::market::Smile;
use crate::model::OptionType;
use crate::valuation::chain::{Chain, ChainRow, Term};

const PANEL: [f64; 2] = [330.0, 236.0];
/// The distances from a panel's left, top, right and bottom to its plot.
const MARGINS: [f64; 4] = [58.0, 30.0, 16.0, 34.0];
const HEADING_HEIGHT: f64 = 92.0;
/// The picture is wide enough for its heading, however few the panels.
const LEAST_WIDTH: f64 = 680.0;
/// SPY lists fewer expiries than this.
const MOST_PANELS: usize = 48;
/// A panel has fewer pixels across than this.
const MOST_POINTS: usize = 300;
/// Outside these sizes of delta a quote says little of the volatility, and would set the scale.
const TELLING_DELTAS: std::ops::RangeInclusive<f64> = 0.01..=0.9;
/// With more points than this, a dot for each would hide the line.
const MOST_DOTS: usize = 30;
const FIT_POINTS: usize = 120;
const DENSITY_HEIGHT: f64 = 0.6;
const SIDES: [(OptionType, &str); 2] = [(OptionType::Call, "calls"), (OptionType::Put, "puts")];

const STYLE: &str = "\
    svg{font:12px system-ui,sans-serif}\
    rect{fill:#fff}text{fill:#4d5868}.title,.expiry{fill:#17202e;font-weight:600}.title{font-size:18px}\
    .grid{stroke:#e4e8ee}.spot{stroke:#7a8596;stroke-dasharray:5 4}\
    .calls{color:#3b6ce0}.puts{color:#dd7a14}.band{fill:currentColor;opacity:.2}\
    .mid,.dots{fill:none;stroke:currentColor;stroke-width:1.6;stroke-linejoin:round;stroke-linecap:round}\
    .dots{stroke-width:4.5}.fit{fill:none;stroke:#17202e;stroke-width:1.2}.density{fill:#7a8596;opacity:.18}\
    @media(prefers-color-scheme:dark){\
    rect{fill:#161c26}text{fill:#a6b1c2}.title,.expiry{fill:#e8edf5}.grid{stroke:#2a3342}\
    .fit{stroke:#e8edf5}.calls{color:#6f97f5}.band{opacity:.3}}";

/// The picture of a chain. Its text is ours, a date or a number, so none of it needs escaping.
#[derive(Debug)]
pub(crate) struct Smiles<'a> {
    chain: &'a Chain,
    /// The rows that have a volatility, by expiry.
    expiries: Vec<(Vec<ChainRow<'a>>, Option<OnSmile<'a>>)>,
}

/// A smile, and an expiry's time on it.
type OnSmile<'a> = (&'a Smile, f64);

#[derive(Debug, Clone, Copy)]
struct SmilePoint {
    strike: f64,
    mid: f64,
    bid: Option<f64>,
    ask: Option<f64>,
}

impl<'a> Smiles<'a> {
    pub(crate) fn of(chain: &'a Chain) -> Self {
        let mut expiries = BTreeMap::<(Option<Date>, u64), _>::new();
        for entry in chain.entries().iter().filter(|entry| point(entry.row()).is_some()) {
            let row = entry.row();
            // Positive numbers sort in the same order as their bits.
            let key = match row.listing.term {
                Some(Term::Maturity(years)) => (None, years.to_bits()),
                _ => (row.listing.expiry().map(|expiry| expiry.date), 0),
            };
            expiries.entry(key).or_insert((Vec::new(), chain.smile_of(entry))).0.push(row);
        }
        Self { chain, expiries: expiries.into_values().collect() }
    }

    fn heading(&self, svg: &mut Formatter<'_>) -> fmt::Result {
        let mut facts =
            Vec::from_iter(self.chain.spot().map(|spot| format!("Spot {}", brief(spot))));
        facts.extend(
            self.chain.valuation().map(|valuation| format!("valued on {}", valuation.date)),
        );
        if self.expiries.len() > MOST_PANELS {
            facts.push(format!("the first {MOST_PANELS} of {} expiries", self.expiries.len()));
        }
        let (least, most) = TELLING_DELTAS.into_inner();
        facts.push(format!("deltas from {least} to {most} in size"));
        writeln!(svg, r#"<text class="title" x="20" y="32">Implied volatility by strike</text>"#)?;
        text(svg, [20.0, 53.0], "start", &facts.join(", "))?;
        for ((_, name), left) in SIDES.into_iter().zip([20.0, 210.0]) {
            writeln!(
                svg,
                r#"<g class="{name}"><path class="band" d="M{left} 67h24v12h-24z"/><path class="mid" d="M{left} 73h24"/></g>"#
            )?;
            text(svg, [left + 32.0, 77.0], "start", &format!("{name}: mid, bid to ask"))?;
        }
        writeln!(svg, r#"<path class="spot" d="M400 73h24"/>"#)?;
        text(svg, [432.0, 77.0], "start", "spot")?;
        if self.expiries.iter().any(|(_, smile)| smile.is_some()) {
            writeln!(
                svg,
                r#"<path class="fit" d="M480 73h24"/><path class="density" d="M570 67h24v12h-24z"/>"#
            )?;
            text(svg, [512.0, 77.0], "start", "smile")?;
            text(svg, [602.0, 77.0], "start", "its density")?;
        }
        Ok(())
    }
}

impl Display for Smiles<'_> {
    fn fmt(&self, svg: &mut Formatter<'_>) -> fmt::Result {
        let count = self.expiries.len().clamp(1, MOST_PANELS);
        let across = match count {
            1..=3 => count,
            4 => 2,
            5..=9 => 3,
            _ => 4,
        };
        let width = (across as f64 * PANEL[0] + 10.0).max(LEAST_WIDTH);
        let height = HEADING_HEIGHT + count.div_ceil(across) as f64 * PANEL[1];
        writeln!(
            svg,
            r#"<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{width}" height="{height}" viewBox="0 0 {width} {height}">
<title>Implied volatility by strike</title>
<style>{STYLE}</style>
<rect width="{width}" height="{height}"/>"#
        )?;
        self.heading(svg)?;
        if self.expiries.is_empty() {
            let middle = [width / 2.0, HEADING_HEIGHT + PANEL[1] / 2.0];
            text(
                svg,
                middle,
                "middle",
                "No contract has a volatility; the table's status says why.",
            )?;
        }
        let panel_width = (width - 10.0) / across as f64;
        for (index, (rows, smile)) in self.expiries.iter().take(MOST_PANELS).enumerate() {
            let left = (index % across) as f64 * panel_width;
            let top = HEADING_HEIGHT + (index / across) as f64 * PANEL[1];
            writeln!(svg, r#"<g transform="translate({left:.0} {top})">"#)?;
            panel(svg, rows, *smile, panel_width)?;
            writeln!(svg, "</g>")?;
        }
        writeln!(svg, "</svg>")
    }
}

fn point(row: ChainRow<'_>) -> Option<SmilePoint> {
    let valuation =
        row.valuation().filter(|_| !row.has_warning(WarningCode::ExerciseValueWithinSpread))?;
    let (bid, ask) = (valuation.bid_volatility, valuation.ask_volatility);
    Some(SmilePoint { strike: row.listing.strike?, mid: valuation.implied_volatility?, bid, ask })
}

/// The points of one type, by strike.
fn series(rows: &[ChainRow<'_>], option_type: OptionType) -> Vec<SmilePoint> {
    let is_telling = |row: &ChainRow<'_>| {
        let greeks = row.valuation().and_then(|valuation| valuation.greeks.as_ref());
        greeks.is_some_and(|greeks| TELLING_DELTAS.contains(&greeks.delta.abs()))
    };
    let shows_all = !rows.iter().any(is_telling);
    let rows = rows.iter().filter(|row| row.listing.option_type == Some(option_type));
    let mut points: Vec<_> =
        rows.filter(|row| shows_all || is_telling(row)).filter_map(|&row| point(row)).collect();
    points.sort_by(|a, b| a.strike.total_cmp(&b.strike));
    points.iter().copied().step_by(points.len().div_ceil(MOST_POINTS).max(1)).collect()
}

fn panel(
    svg: &mut Formatter<'_>,
    rows: &[ChainRow<'_>],
    smile: Option<OnSmile<'_>>,
    width: f64,
) -> fmt::Result {
    let [left, top, right, bottom] =
        [MARGINS[0], MARGINS[1], width - MARGINS[2], PANEL[1] - MARGINS[3]];
    let sides = SIDES.map(|(option_type, name)| (name, series(rows, option_type)));
    let points = || sides.iter().flat_map(|side| &side.1);
    let x = Scale::holding(points().map(|point| point.strike), [left, right]);
    let y = Scale::holding(points().map(|point| point.mid), [bottom, top]);

    writeln!(svg, r#"<text class="expiry" x="{left}" y="20">{}</text>"#, caption(rows[0]))?;
    if let Some(dividend_yield) = rows[0].dividend_yield().filter(|&it| it != 0.0) {
        let percent = format!("{:.2}", 100.0 * dividend_yield).replace('-', "−");
        text(svg, [right, 20.0], "end", &format!("yield {percent}%"))?;
    }
    // A small plot has room for every other label.
    let stride = |scale: &Scale| if scale.ticks().count() > 6 { 2 } else { 1 };
    for (index, tick) in x.ticks().enumerate() {
        writeln!(svg, r#"<path class="grid" d="M{:.1} {top}V{bottom}"/>"#, x.pixel(tick))?;
        if index % stride(&x) == 0 {
            text(svg, [x.pixel(tick), bottom + 17.0], "middle", &Unit::Money.write(tick))?;
        }
    }
    for (index, tick) in y.ticks().enumerate() {
        writeln!(svg, r#"<path class="grid" d="M{left} {:.1}H{right:.1}"/>"#, y.pixel(tick))?;
        if index % stride(&y) == 0 {
            text(svg, [left - 6.0, y.pixel(tick) + 4.0], "end", &Unit::Rate.write(tick))?;
        }
    }
    let spot = rows[0].listing.spot.map(|spot| x.pixel(spot));
    if let Some(pixel) = spot.filter(|pixel| (left..=right).contains(pixel)) {
        writeln!(svg, r#"<path class="spot" d="M{pixel:.1} {top}V{bottom}"/>"#)?;
    }
    let at = |strike, volatility| {
        format!("{:.1},{:.1}", x.pixel(strike), y.pixel(volatility).clamp(top, bottom))
    };
    sides
        .iter()
        .filter(|side| !side.1.is_empty())
        .try_for_each(|(name, points)| draw(svg, name, points, at))?;
    let Some((smile, time)) = smile else { return Ok(()) };
    let (lowest, highest) = points()
        .fold((f64::MAX, f64::MIN), |ends, it| (ends.0.min(it.strike), ends.1.max(it.strike)));
    let strikes =
        (0..=FIT_POINTS).map(|step| lowest + (highest - lowest) * step as f64 / FIT_POINTS as f64);
    let densities = Vec::from_iter(
        strikes.clone().map(|strike| (x.pixel(strike), smile.density(strike, time))),
    );
    // The density has no axis. Its peak stands at a fixed share of the plot's height.
    let scale = DENSITY_HEIGHT * (bottom - top)
        / densities.iter().fold(f64::MIN_POSITIVE, |most, it| it.1.max(most));
    let outline = Vec::from_iter(
        densities
            .iter()
            .map(|(pixel, density)| format!("{pixel:.1},{:.1}", bottom - scale * density)),
    );
    writeln!(
        svg,
        r#"<path class="density" d="M{:.1},{bottom} {}V{bottom}z"/>"#,
        x.pixel(lowest),
        outline.join(" ")
    )?;
    let fit = Vec::from_iter(strikes.map(|strike| at(strike, smile.volatility(strike, time))));
    writeln!(svg, r#"<path class="fit" d="M{}"/>"#, fit.join(" "))
}

fn draw(
    svg: &mut Formatter<'_>,
    name: &str,
    points: &[SmilePoint],
    at: impl Fn(f64, f64) -> String,
) -> fmt::Result {
    // A bid under the payoff has no volatility: any would be too high.
    let low =
        |point: &SmilePoint| point.bid.unwrap_or(if point.ask.is_some() { 0.0 } else { point.mid });
    let asks = points.iter().map(|point| at(point.strike, point.ask.unwrap_or(point.mid)));
    let bids = points.iter().rev().map(|point| at(point.strike, low(point)));
    let band: Vec<_> = asks.chain(bids).collect();
    let mids: Vec<_> = points.iter().map(|point| at(point.strike, point.mid)).collect();
    write!(svg, r#"<g class="{name}"><path class="band" d="M{}z"/>"#, band.join(" "))?;
    write!(svg, r#"<path class="mid" d="M{}"/>"#, mids.join(" "))?;
    if mids.len() <= MOST_DOTS {
        write!(svg, r#"<path class="dots" d="M{}h0"/>"#, mids.join("h0M"))?;
    }
    writeln!(svg, "</g>")
}

fn caption(row: ChainRow<'_>) -> String {
    match (row.listing.term, row.listing.valuation) {
        (Some(Term::Expiry(expiry)), Some(valuation)) => {
            match expiry.date.duration_since(valuation.date).as_hours() / 24 {
                1 => format!("{}, 1 day", expiry.date),
                days => format!("{}, {days} days", expiry.date),
            }
        }
        (Some(Term::Maturity(years)), _) => format!("T = {}", brief(years)),
        _ => String::new(),
    }
}

fn text(svg: &mut Formatter<'_>, [x, y]: [f64; 2], anchor: &str, words: &str) -> fmt::Result {
    writeln!(svg, r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{words}</text>"#)
}
