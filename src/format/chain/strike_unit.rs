//! Strikes that a vendor writes in cents or in thousandths.

use std::collections::BTreeMap;

use jiff::civil::Date;

use crate::model::OptionType;
use crate::valuation::chain::Listing;

/// How many of each unit make one of the prices' currency, and its name.
pub(super) const UNITS: [(f64, &str); 2] = [(100.0, "hundredths"), (1000.0, "thousandths")];
/// Interest, dividends and early exercise leave put-call parity within this share of the spot. A wrong
/// unit breaks it many times over.
const PARITY_SLACK: f64 = 0.25;
/// One pair could fit by a typing error.
const FEWEST_PAIRS: usize = 2;
/// Only the first strikes of a file are kept, which bounds the memory.
const MOST_STRIKES: usize = 20_000;

/// The stock, the days of the quotes and of the expiry, and the bits of the spot.
type ExpiryKey = (String, [Option<Date>; 2], Option<u64>);

/// The prices of the call and the put at each of a file's first strikes, under the strike's bits.
#[derive(Debug, Default)]
pub(super) struct ParitySample(BTreeMap<(ExpiryKey, u64), [Option<f64>; 2]>);

impl ParitySample {
    pub(super) fn add(&mut self, listing: &Listing) {
        let (Some(option_type), Some(strike), Some(price)) =
            (listing.option_type, listing.strike, listing.quotes.to_invert().price)
        else {
            return;
        };
        let days = [listing.valuation, listing.expiry()].map(|moment| moment.map(|it| it.date));
        let key = ((listing.stock(), days, listing.spot.map(f64::to_bits)), strike.to_bits());
        if self.0.len() < MOST_STRIKES || self.0.contains_key(&key) {
            self.0.entry(key).or_default()[usize::from(option_type == OptionType::Put)] =
                Some(price);
        }
    }

    /// The smaller unit in which alone most pairs keep parity, if there is one. A `spot` overrides the
    /// listings' own.
    pub(super) fn unit(&self, spot: Option<f64>) -> Option<(f64, &'static str)> {
        let pairs = self.0.iter().filter_map(|((expiry, strike), &[call, put])| {
            Some((expiry, f64::from_bits(*strike), call? - put?))
        });
        let pairs = Vec::from_iter(pairs);
        let fits = |unit: f64| {
            // With no spot, the call less the put must still fall by as much as the strike rises.
            let test = |(index, &(expiry, strike, gap)): (usize, &(&ExpiryKey, f64, f64))| {
                let (expected, size) = match spot.or(expiry.2.map(f64::from_bits)) {
                    Some(spot) => (spot - strike / unit, spot),
                    None => {
                        let &(_, next, its_gap) =
                            pairs.get(index + 1).filter(|it| it.0 == expiry)?;
                        (its_gap + (next - strike) / unit, (next - strike) / unit)
                    }
                };
                Some((gap - expected).abs() < PARITY_SLACK * size)
            };
            let tests = Vec::from_iter(pairs.iter().enumerate().filter_map(test));
            2 * tests.iter().filter(|&&fits| fits).count() > tests.len()
        };
        UNITS.into_iter().find(|it| pairs.len() >= FEWEST_PAIRS && !fits(1.0) && fits(it.0))
    }
}
