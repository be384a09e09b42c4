//! What a chain's reader says of the title lines, and of what looks amiss.

use super::layout::Layout;
use super::titles::Titles;
use crate::choice::Choice;
use crate::format::header::ColumnRole;
use crate::format::table::Record;
use crate::market::time_of_quotes;
use crate::model::OptionType;
use crate::model::limits::short;
use crate::request::text::{folded, quoted};
use crate::request::{Field, Notice};
use crate::valuation::chain::{Chain, ChainMarket};

/// Listed strikes come within this factor of the spot.
const FURTHEST_STRIKES: f64 = 3.0;

/// The notices of what was taken from the title lines, and of what the request overrode.
pub(super) fn of_titles(titles: Titles, layout: &Layout, market: &ChainMarket) -> Vec<Notice> {
    let is_needed = |role| !layout.has(role);
    let spot = titles.spot.filter(|_| !layout.has_spots());
    let valuation = titles.valuation.filter(|_| is_needed(ColumnRole::ValuationDate));
    let taken = [
        spot.filter(|_| market.spot.is_none()).map(|spot| format!("spot {}", short(spot))),
        valuation
            .filter(|_| market.valuation.is_none())
            .map(|date| format!("valuation_date {date}")),
        (titles
            .option_type
            .filter(|_| is_needed(ColumnRole::Type) && is_needed(ColumnRole::Symbol)))
        .filter(|_| layout.sides[0].option_type.is_none())
        .map(|option_type| format!("option_type {}", option_type.name())),
        titles
            .expiry
            .filter(|_| is_needed(ColumnRole::Expiry))
            .map(|date| format!("expiry {date}")),
    ];
    let close = |moment| time_of_quotes(moment, None, market.calendar).local();
    let overridden = [
        (spot.zip(market.spot).filter(|(title, given)| title != given))
            .map(|(title, given)| format!("spot {}, not {}", short(given), short(title))),
        (valuation.zip(market.valuation).filter(|&(title, given)| close(title) != close(given)))
            .map(|(title, given)| format!("valuation_date {given}, not {title}")),
    ];
    let notice = |parts: &[Option<String>], source: &str| {
        let parts: Vec<_> = parts.iter().flatten().map(String::as_str).collect();
        (!parts.is_empty()).then(|| Notice::new(format!("took {} {source}", parts.join(" and "))))
    };
    let notices =
        [notice(&taken, "from the title lines"), notice(&overridden, "as the title lines have it")];
    notices.into_iter().flatten().collect()
}

/// Strikes in thousandths, or another stock's spot, would give wrong numbers with no other sign.
pub(super) fn of_far_spot(chain: &Chain) -> Option<Notice> {
    let spot = chain.spot()?;
    let strikes = chain.listings().filter_map(|listing| Some((listing.strike?, listing.strike?)));
    let (low, high) = strikes.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
    let [shown, from, to] = [spot, low, high].map(short);
    (spot * FURTHEST_STRIKES < low || spot > high * FURTHEST_STRIKES).then(|| {
        Notice::new(format!(
            "the spot {shown} is far from the strikes, which run from {from} to {to}"
        ))
    })
}

/// A book's rows may each have their own market, so a chain's might be thought to.
pub(super) fn of_unread_market(header: &Record) -> Option<Notice> {
    const MARKET: [Field; 8] = [
        Field::Model,
        Field::Rate,
        Field::Curve,
        Field::RateVolatility,
        Field::MeanReversion,
        Field::LongRunRate,
        Field::DividendYield,
        Field::Dividends,
    ];
    // The short names are those of Greeks too.
    let column =
        |field: Field| header.cells().find(|name| folded(name) == folded(field.long_name()));
    let unread: Vec<_> = MARKET.into_iter().filter_map(column).map(quoted).collect();
    (!unread.is_empty()).then(|| {
        let unread = unread.join(" or ");
        Notice::new(format!(
            "did not read {unread}: a chain has one market, which the request gives"
        ))
    })
}

/// A call's price falls as the strike rises, and a put's rises. Sides under the wrong headings, or
/// a wrong `option_type`, show the opposite.
pub(super) fn of_swapped_types(chain: &Chain) -> Option<Notice> {
    /// Stale quotes turn a few steps the wrong way, but not this many, nor most.
    const FEWEST_WRONG: usize = 3;
    let swapped = OptionType::ALL.iter().find(|&&option_type| {
        let of_type = chain.listings().filter(|listing| listing.option_type == Some(option_type));
        let points =
            of_type.filter_map(|it| Some((it.term, it.strike?, it.quotes.to_invert().price?)));
        let steps = points.clone().zip(points.skip(1)).filter(|(from, to)| from.0 == to.0);
        let slopes =
            steps.map(|(from, to)| option_type.slope() * (to.1 - from.1) * (to.2 - from.2));
        let (wrong, right) = (slopes.clone().filter(|&it| it > 0.0), slopes.filter(|&it| it < 0.0));
        wrong.count() >= FEWEST_WRONG.max(4 * right.count())
    })?;
    let (name, way) = (swapped.name(), if *swapped == OptionType::Call { "rise" } else { "fall" });
    Some(Notice::new(format!(
        "the prices of the {name}s {way} with the strike, so they may be of the other type"
    )))
}
