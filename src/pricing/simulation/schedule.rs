//! The schedule holds the dates of a simulation, which every path shares.

use crate::model::Parameters;

/// The holder looks at the boundary at least this often, however seldom the seller trades. The cost
/// of late exercise falls as one over this number, and here is lost in the sampling error.
const LEAST_TICKS: f64 = 500.0;
/// A stiff table could ask for any number of ticks. A cap is safe, since a step of any length is stable.
const MOST_TICKS: f64 = 25_000.0;

/// A date at which the market is simulated.
#[derive(Debug, Clone, Copy)]
pub(super) struct Tick {
    pub(super) time: f64,
    pub(super) rebalances: bool,
    /// The cash dividend that is paid just after `time`.
    pub(super) dividend: f64,
}

/// The ticks from `start` to the maturity. Each of `steps` equal periods is subdivided, and every
/// dividend and event of the rate model has a tick too.
pub(super) fn schedule(parameters: &Parameters, start: f64, steps: usize) -> Vec<Tick> {
    let maturity = parameters.contract.maturity;
    let law = parameters.market.rates.law();
    let life = maturity - start;
    let wanted = (10.0 * law.stiffness() * life).clamp(LEAST_TICKS, MOST_TICKS);
    let cuts = (wanted as usize).div_ceil(steps);
    let count = cuts * steps;
    let regular = (0..count).map(|index| Tick {
        time: (start + life * (index as f64 / count as f64)).min(maturity),
        rebalances: index % cuts == 0,
        dividend: 0.0,
    });

    let events = (parameters.market.dividends.iter().map(|paid| (paid.time, paid.amount)))
        .chain(law.event_times().into_iter().map(|time| (time, 0.0)))
        .chain([(maturity, 0.0)])
        .filter(|(time, _)| (start..=maturity).contains(time))
        .map(|(time, dividend)| Tick { time, rebalances: false, dividend });

    let mut ticks: Vec<_> = regular.chain(events).collect();
    ticks.sort_by(|a, b| a.time.total_cmp(&b.time));
    ticks.dedup_by(|later, kept| {
        let is_same = later.time == kept.time;
        if is_same {
            kept.rebalances |= later.rebalances;
            kept.dividend += later.dividend;
        }
        is_same
    });
    ticks
}
