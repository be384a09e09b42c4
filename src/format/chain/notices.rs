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
use crate::valuation::chain::{Chain, ChainMarket, Snapshot, SpotRule};

/// Listed strikes come within this factor of the spot.
const FURTHEST_STRIKES: f64 = 3.0;

/// The notices of what was taken from the title lines, and of what the request overrode.
pub(super) fn of_titles(titles: Titles, layout: &Layout, market: &ChainMarket) -> Vec<Notice> {
    let is_needed = |role| !layout.has(role);
    let spot = titles.spot.filter(|_| !layout.has_spots());
    let valuation = titles.valuation.filter(|_| is_needed(ColumnRole::ValuationDate));
    let taken = [
        spot.filter(|_| market.spot.is_none() && market.spot_rule != SpotRule::Implied)
            .map(|spot| format!("spot {}", short(spot))),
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

/// The notices of what the quotes say of their spots and days, and of what the histories left in doubt.
pub(super) fn of_snapshots(chain: &Chain) -> Vec<Notice> {
    /// A back-test may have the same to say of every day. Its columns then tell the rest.
    const MOST_OF_A_KIND: usize = 3;
    let snapshots = chain.snapshots();
    let placed = |snapshot: &Snapshot, text: String| {
        let day = snapshot.valuation.map(|it| format!(" on {it}")).unwrap_or_default();
        if snapshots.len() > 1 {
            format!("for {}{day}, {text}", quoted(&snapshot.stock))
        } else {
            text
        }
    };
    let of_all = |text: fn(&Snapshot) -> Option<String>| {
        Vec::from_iter(snapshots.iter().filter_map(|it| Some(placed(it, text(it)?))))
    };
    let caveats = chain.caveats().iter().map(|it| it.message.clone()).collect();
    let few = |mut texts: Vec<String>| {
        let more = texts.len().saturating_sub(MOST_OF_A_KIND);
        texts.truncate(MOST_OF_A_KIND);
        if let Some(last) = texts.last_mut().filter(|_| more > 0) {
            *last += &format!("; and {more} more like it");
        }
        texts
    };
    [of_all(about_spot), of_all(about_day), caveats]
        .into_iter()
        .flat_map(few)
        .map(Notice::new)
        .collect()
}

fn about_spot(snapshot: &Snapshot) -> Option<String> {
    let implied = short(snapshot.implied_spot?);
    let Some(given) = snapshot.given_spot else {
        return Some(format!(
            "took spot {implied}, at which the nearest expiries' calls and puts agree"
        ));
    };
    let outcome = match snapshot.spot == Some(given) {
        true => "it was kept, so if the dividends are right, set spot to implied",
        false => "took that, since the title's is from outside trading hours",
    };
    let cause = match snapshot.implied_spot < Some(given) {
        true => ", as they would if a dividend before them were missing",
        false => "",
    };
    Some(format!(
        "spot_disagrees: no constant yield makes the nearest expiries' quotes fit the spot {}, and they fit {implied}{cause}; {outcome}",
        short(given)
    ))
}

fn about_day(snapshot: &Snapshot) -> Option<String> {
    let (taken, shown) = (snapshot.valuation?.date, snapshot.other_day?);
    Some(format!(
        "the time values of the quotes fit a day near {shown}, and not {taken}; check valuation_date"
    ))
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
