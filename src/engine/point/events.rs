//! The one list of what happens to an option: its dividends, exercise dates and changes of volatility.

use crate::model::{Exercise, Market, SAME_TIME};

/// A time at which the grids stop, with the period that leads up to it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Event {
    /// The years from the point.
    pub(super) time: f64,
    /// What the stock drops by, in currency.
    pub(super) dividend: f64,
    /// Who has a last chance to exercise here, just before any drop.
    pub(super) last_chance: LastChance,
    /// The stock's volatility since the event before, as a multiple of an option's own.
    pub(super) relative_volatility: f64,
    /// Whether the holder may exercise at any time since the event before.
    pub(super) is_open: bool,
}

/// A last chance puts a kink in the value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum LastChance {
    Nobody,
    /// A put gains from a dividend, so it is never exercised just before one if it may be just after.
    Calls,
    All,
}

impl LastChance {
    /// Whether it is one for an option whose payoff has this `slope`.
    pub(super) fn is_for(self, slope: f64) -> bool {
        self == Self::All || self == Self::Calls && slope > 0.0
    }
}

/// The dividend that is due at `time`, and the later events in order. The last is the `maturity` itself.
pub(super) fn events(
    market: &Market,
    exercise: &Exercise,
    time: f64,
    maturity: f64,
) -> (f64, Vec<Event>) {
    let curve = market.volatility_curve.as_ref();
    let dividends = market.dividends_within(time..maturity).filter(|paid| paid.amount > 0.0);
    let others =
        exercise.dates().iter().copied().chain(curve.into_iter().flat_map(|it| it.changes()));
    let others = others.filter(|at| (time..maturity - SAME_TIME).contains(at)).map(|at| (at, 0.0));
    let mut stops = Vec::from_iter(dividends.map(|paid| (paid.time, paid.amount)).chain(others));
    stops.sort_by(|a, b| a.0.total_cmp(&b.0));
    // Stops at the same time are merged, and those at the point's go into the first.
    stops.insert(0, (time, 0.0));
    stops.dedup_by(|later, earlier| {
        let is_same = later.0 - earlier.0 <= SAME_TIME;
        earlier.1 += if is_same { later.1 } else { 0.0 };
        is_same
    });
    stops.push((maturity, 0.0));
    let event = |&[(start, _), (end, dividend)]: &[(f64, f64); 2]| Event {
        time: end - time,
        dividend,
        last_chance: match exercise.is_open_from(end) {
            true if dividend > 0.0 => LastChance::Calls,
            false if exercise.is_allowed_at(end) => LastChance::All,
            _ => LastChance::Nobody,
        },
        relative_volatility: curve.map_or(1.0, |it| {
            it.forward_volatility(0.5 * (start + end)) / it.volatility_to(maturity)
        }),
        is_open: exercise.is_open_from(start),
    };
    (stops[0].1, stops.array_windows().map(event).collect())
}
