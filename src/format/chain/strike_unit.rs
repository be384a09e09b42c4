//! Strikes that a vendor writes in cents or in thousandths.

use crate::model::OptionType;
use crate::request::Notice;
use crate::valuation::chain::Listing;

/// How many of each unit make one of the prices' currency, and its name.
pub(super) const UNITS: [(f64, &str); 2] = [(100.0, "hundredths"), (1000.0, "thousandths")];
/// Interest, dividends and early exercise leave put-call parity within this share of the spot. A wrong
/// unit breaks it many times over.
const PARITY_SLACK: f64 = 0.25;
/// One pair could fit by a typing error.
const FEWEST_PAIRS: usize = 2;

/// Divides the strikes, if most calls and puts keep parity only in a smaller unit. A `spot` overrides
/// the listings' own.
pub(super) fn correct(listings: &mut [Listing], spot: Option<f64>) -> Option<Notice> {
    let pairs = parity_terms(listings, spot);
    let fits = |unit: f64| {
        let is_near = |&&(strike, gap, spot): &&(f64, f64, f64)| {
            (gap + strike / unit - spot).abs() < PARITY_SLACK * spot
        };
        2 * pairs.iter().filter(is_near).count() > pairs.len()
    };
    let (unit, name) =
        UNITS.into_iter().find(|it| pairs.len() >= FEWEST_PAIRS && !fits(1.0) && fits(it.0))?;
    listings.iter_mut().flat_map(|it| &mut it.strike).for_each(|strike| *strike /= unit);
    Some(Notice::new(format!(
        "read the strikes as {name}, since only then do the calls and puts fit the spot"
    )))
}

/// For each call and put of the same terms: the strike, the call's price less the put's, and the spot.
fn parity_terms(listings: &[Listing], spot: Option<f64>) -> Vec<(f64, f64, f64)> {
    let mut sorted = Vec::from_iter(listings.iter().filter(|it| it.fault.is_none()));
    let terms = |it: &Listing| {
        let days = [it.valuation, it.expiry()].map(|moment| moment.map(|it| it.date));
        (days, it.strike.map(f64::to_bits), it.spot.map(f64::to_bits))
    };
    sorted.sort_by_key(|it| terms(it));
    let pair = |same: &[&Listing]| {
        let price = |wanted| {
            same.iter().find(|it| it.option_type == Some(wanted))?.quotes.to_invert().price
        };
        Some((
            same[0].strike?,
            price(OptionType::Call)? - price(OptionType::Put)?,
            spot.or(same[0].spot)?,
        ))
    };
    sorted.chunk_by(|a, b| terms(a) == terms(b)).filter_map(pair).collect()
}
