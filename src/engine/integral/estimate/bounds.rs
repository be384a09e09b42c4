//! Bounds the errors in one quote's Greeks and boundary, and sets them against their tolerances.

use super::map::{Approach, ErrorMap, GreekErrors, LocalErrors};
use crate::engine::integral::collocation::STEEP_GAP;
use crate::engine::integral::market::{LogState, VasicekMarket};
use crate::engine::integral::time_slice::TimeSlice;
use crate::engine::integral::tuning::Tuning;
use crate::engine::promise::CLEAR_OF_THE_FLOOR;
use crate::engine::{ContinuationValue, Excesses, Promised};

/// An error that has decayed by this many factors of `e` is negligible.
const NEGLIGIBLE_DECAY: f64 = 12.0;

/// With a yield, gamma at the boundary's toe is `2 (r − qx) / (v² x²)`: a small difference over a
/// small spot, which the check's points are too few to follow. Gamma is flagged there, up to this
/// distance above the boundary in `ln x`.
const TOE: f64 = 0.2;

/// The error map, as it bears on the quotes at one time and rate.
pub(crate) struct ErrorBounds<'a> {
    market: &'a VasicekMarket,
    tuning: &'a Tuning,
    map: &'a ErrorMap,
    slice: &'a TimeSlice,
    rate: f64,
    /// `ln b`, and the errors that the check measured there. Below the floor they are those at the
    /// floor.
    pub(crate) log_boundary: f64,
    errors: &'a LocalErrors,
}

impl<'a> ErrorBounds<'a> {
    pub(crate) fn new(
        (market, tuning, map): (&'a VasicekMarket, &'a Tuning, &'a ErrorMap),
        slice: &'a TimeSlice,
        rate: f64,
    ) -> Self {
        let (log_boundary, coordinate) = slice.log_boundary_and_coordinate(rate);
        let errors = map.at(slice.time_coordinate(), coordinate);
        Self { market, tuning, map, slice, rate, log_boundary, errors }
    }

    /// The boundary's excess, if it is promised at this rate.
    pub(crate) fn boundary_excess(&self) -> Excesses {
        let error = self.errors.log_boundary() * self.log_boundary.exp();
        let is_promised = self.rate - self.slice.floor() > CLEAR_OF_THE_FLOOR;
        let allowed = self.tuning.promise.boundary() * self.tuning.tolerance_factor;
        Excesses::of(Promised::Boundary, error / allowed).when(is_promised)
    }

    /// The excesses of a quote's Greeks. `held` has the Greeks, or is `None` if the put is exercised.
    pub(crate) fn greek_excesses(
        &self,
        state: LogState,
        held: Option<&ContinuationValue>,
    ) -> Excesses {
        let allowed =
            self.tuning.promise.greeks(&held.copied().unwrap_or_default(), state.time_left);
        let allowed = allowed * self.tuning.tolerance_factor;
        let excesses = |errors: GreekErrors| {
            Excesses::of(Promised::Delta, errors.delta / allowed.delta)
                | Excesses::of(Promised::Gamma, errors.gamma / allowed.gamma)
                | Excesses::of(Promised::RateDelta, errors.rate_delta / allowed.rate_delta)
        };
        let margin = state.log_spot - self.log_boundary;
        let may_be_misplaced = margin.abs() < self.errors.log_boundary();
        let beside_boundary = excesses(self.errors.beside_boundary()).when(may_be_misplaced);
        if held.is_none() {
            return beside_boundary;
        }
        let (approach, errors) = self.nearest(state);
        let is_at_the_toe = self.market.stock.dividend_yield > 0.0
            && self.rate - self.slice.floor() < STEEP_GAP
            && margin < TOE;
        beside_boundary
            | Excesses::unmeasured([Promised::Gamma]).when(is_at_the_toe)
            | excesses(errors.propagated(
                self.market,
                &approach,
                state.log_spot.exp(),
                state.time_left,
            ))
    }

    /// The quicker way to the boundary from a held point, and the errors where it leads.
    fn nearest(
        &self,
        LogState { time_left, rate, log_spot }: LogState,
    ) -> (Approach, &LocalErrors) {
        let Self { market, slice, .. } = self;
        let (volatility, rate_volatility) = (market.stock.volatility, market.rates.rate_volatility);
        let along_spot = Approach {
            distance: log_spot - self.log_boundary,
            drift: market.stock.dividend_yield + 0.5 * volatility * volatility - rate,
            volatility,
            is_along_the_rate: false,
        };
        let along_rate = Approach {
            distance: 0.0,
            drift: market.rate_drift(rate),
            volatility: rate_volatility,
            is_along_the_rate: true,
        };
        // The critical rate is expensive, and most points can be seen to be too far from it.
        let time = along_spot.time();
        let as_quick = (rate_volatility * time.sqrt()).max(along_rate.drift * time);
        let reach = as_quick.min(NEGLIGIBLE_DECAY / along_rate.decay(time_left));
        // The boundary rises no faster than in proportion to the gap.
        let is_far = reach < along_spot.distance * (rate - slice.floor());
        let is_near = log_spot < 0.0 && !is_far && slice.log_boundary(rate + reach) > log_spot;
        match is_near.then(|| slice.critical_rate(log_spot)).flatten() {
            None => (along_spot, self.errors),
            Some(critical) => {
                let (_, coordinate) = slice.log_boundary_and_coordinate(critical);
                let approach = Approach { distance: (critical - rate).max(0.0), ..along_rate };
                (approach, self.map.at(slice.time_coordinate(), coordinate))
            }
        }
    }
}
