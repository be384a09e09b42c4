//! Which of a chain's quotes a smile is fitted to, and what each says of the volatility.

use std::collections::{BTreeMap, HashSet};

use super::groups::{ChainExpiry, Groups};
use super::listing::Quotes;
use super::row::{ChainEntry, ChainStatus};
use crate::engine::{Warning, WarningCode};
use crate::market::{Calendar, QuotedExpiry, SmileQuotes, VolatilityBand};
use crate::model::OptionType;
use crate::pricing::ListedValuation;

/// The places of the `entries` whose quotes a smile takes: those out of the money, and the others at strikes
/// that have no such quote. Last trades count only on a day that has nothing else.
pub(super) fn chosen(entries: &[ChainEntry], groups: &Groups) -> HashSet<usize> {
    let live = entries.iter().enumerate().filter_map(|(place, entry)| {
        let (contract, expiry) = (entry.result.contract()?, entry.expiry?);
        let (quotes, prices) = (entry.listing.quotes, entry.listing.quotes.to_invert());
        prices.ask.or(prices.price)?;
        let is_out = contract.payoff(entry.listing.spot?) == 0.0;
        Some((place, quotes, groups.day_of(expiry), (expiry, contract.strike.to_bits()), is_out))
    });
    let quoted_days =
        HashSet::<_>::from_iter(live.clone().filter(|it| !it.1.uses_last_trade()).map(|it| it.2));
    let live = live.filter(|it| !it.1.uses_last_trade() || !quoted_days.contains(&it.2));
    let covered = HashSet::<_>::from_iter(
        live.clone().filter(|it| it.4 && !it.1.is_crossed()).map(|it| it.3),
    );
    live.filter(|it| it.4 || !covered.contains(&it.3)).map(|it| it.0).collect()
}

/// What the `chosen` entries of one `day`, which have been valued, give a smile.
pub(super) fn of_day(
    chosen: &[&ChainEntry],
    groups: &Groups,
    day: usize,
    calendar: Calendar,
) -> SmileQuotes {
    let (mut expiries, mut warnings, mut unimplied) = (BTreeMap::new(), Vec::new(), Vec::new());
    for entry in chosen {
        let (Some(index), Some(strike), Some(spot)) =
            (entry.expiry, entry.listing.strike, entry.listing.spot)
        else {
            continue;
        };
        let ChainExpiry { term, maturity, market, warning, snapshot, .. } = &groups.expiries[index];
        // Positive numbers sort in the same order as their bits.
        let quoted = expiries.entry(maturity.to_bits()).or_insert_with(|| {
            let (expiry, time) = (term.expiry().map(|it| it.date), *maturity);

            warnings
                .extend(groups.snapshots[*snapshot].warning().filter(|it| !warnings.contains(it)));
            let (dividend_yield, bands) = (market.dividend_yield, Vec::new());
            let quoted = QuotedExpiry {
                expiry,
                time,
                spot,
                dividend_yield,
                bands,
                impossible: 0,
                crossed: 0,
            };
            unimplied.extend(warning.as_ref().map(|warning| (warning, quoted.name())));
            quoted
        });
        let (row, quotes) = (entry.row(), entry.listing.quotes);
        match row.valuation().and_then(|valuation| band(quotes, valuation)) {
            _ if quotes.is_crossed() => quoted.crossed += 1,
            Some(band) => quoted.bands.push((strike, band)),
            None => {
                quoted.impossible += usize::from(matches!(
                    row.status(),
                    ChainStatus::BelowMinimum | ChainStatus::AboveMaximum
                ))
            }
        }
    }
    for alike in unimplied.chunk_by(|a, b| a.0 == b.0) {
        let names = Vec::from_iter(alike.iter().map(|it| it.1.as_str())).join(", ");
        warnings.push(alike[0].0.clone().placed(&format!("at {names}")));
    }
    let lacks = |wanted| chosen.iter().all(|entry| entry.listing.option_type != Some(wanted));
    let doubts = [
        (
            lacks(OptionType::Put) || lacks(OptionType::Call),
            WarningCode::FewQuotes,
            "the quotes are all of one type, so nothing checks the forward price, on which the other type's prices rest",
        ),
        (
            chosen.iter().any(|entry| entry.listing.quotes.uses_last_trade()),
            WarningCode::LastTradeUsed,
            "there are no bids or asks, so the smile is fitted to last trades, which may be stale",
        ),
    ];
    warnings.extend(
        doubts
            .into_iter()
            .filter(|it| it.0)
            .map(|(_, code, message)| Warning::new(code, message).about(["smile"])),
    );
    let of_day = &groups.days[day];
    SmileQuotes {
        root: Some(of_day.stock.clone()).filter(|stock| !stock.is_empty()),
        valuation: of_day.valuation,
        calendar,
        market: of_day.market.with_all_dividends(of_day.valuation),
        rate: of_day.market.rate,
        expiries: expiries.into_values().collect(),
        warnings,
    }
}

fn band(quotes: Quotes, valuation: &ListedValuation) -> Option<VolatilityBand> {
    let (prices, ask) = (quotes.to_invert(), valuation.ask_volatility);
    match (prices.bid, prices.ask) {
        (Some(bid), Some(offer)) if bid < offer => {
            Some(VolatilityBand::Spread(valuation.bid_volatility, ask?))
        }
        (None, Some(_)) if prices.price.is_none() => ask.map(VolatilityBand::Under),
        _ => valuation.implied_volatility.map(VolatilityBand::Near),
    }
}
