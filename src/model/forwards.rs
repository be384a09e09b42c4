//! What an option is worth at the least: a holder may settle now on the date at which to exercise.

use super::{OptionInMarket, Point};

impl OptionInMarket {
    /// The values of the forward contracts that end at the maturity, or on either side of a dividend if exercise
    /// is allowed there, in order of time. Each is linear in the spot, and holds at any volatility. There are
    /// none unless bonds have a closed form.
    pub(crate) fn forward_values(&self, point: Point) -> Vec<f64> {
        let Self { contract, market, .. } = self;
        let (law, slope) = (market.rates.law(), contract.option_type.slope());
        let bond = |date: f64| {
            Some(
                law.closed_form_bond(point.time, date, point.rate)
                    .filter(|_| date.is_finite())?
                    .price,
            )
        };
        if market.is_future() {
            // A future that moves with the rate has a forward price that depends on the volatility.
            let is_independent =
                law.gaussian().is_some_and(|(_, noise)| market.correlation * noise == 0.0);
            let bond = bond(contract.maturity).filter(|_| is_independent);
            return Vec::from_iter(bond.map(|bond| bond * slope * (point.spot - contract.strike)));
        }
        let to_come = market.dividends_within(point.time..contract.maturity);
        // Today's value of the share, delivered at `time`.
        let (mut share, mut time, mut values) = (point.spot, point.time, Vec::new());
        for (date, dividend) in
            to_come.map(|paid| (paid.time, paid.amount)).chain([(contract.maturity, 0.0)])
        {
            let Some(bond) = bond(date) else { break };
            let before = share * (market.dividend_yield * (time - date)).exp();
            (share, time) = (before - dividend * bond, date);
            // A dividend that may exhaust the stock is worth less than its amount.
            if share < 0.5 * point.spot && dividend > 0.0 {
                break;
            }
            let forward = |share: f64| slope * (share - contract.strike * bond);
            values.extend(contract.exercise.is_allowed_at(date).then(|| forward(before)));
            values.extend(
                (contract.exercise.is_open_from(date) || date == contract.maturity)
                    .then(|| forward(share)),
            );
        }
        values
    }
}
