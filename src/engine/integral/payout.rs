//! What a dividend yield `q` changes in the [`Asymptotic`].
//!
//! The boundary is then close to `r/q` at low rates, and turns at a kink into the shape that it has
//! without dividends. Waiting has a further worth there, since the dividends `q X` may yet overtake
//! the interest `r`. As in the asymptotic approximation, the constants were fitted over random
//! markets.

use super::asymptotic::{Asymptotic, Payout, THINNEST_BOUNDARY_LAYER, reach};
use super::market::Market;
use crate::math::lanes::Lanes;
use crate::model::Stock;
use crate::model::vasicek::Vasicek;

/// The carry at the kink, in units of `qσ√τ`.
const KINK_CARRY: f64 = 0.4;
/// The share of the rate's volatility that the floor does not account for already.
const RATE_SHARE: f64 = 0.13;
/// The worth of waiting, in deviations. The floor's is 0.64.
const WAITING: f64 = 0.5;
/// The time that bears on the decision is cut short by the yield, by reversion and by the variance,
/// and by a drift that carries the rate clear of the dividends.
const CUT_BY_YIELD: f64 = 2.0;
const CUT_BY_REVERSION: f64 = 0.4;
const CUT_BY_VARIANCE: f64 = 0.15;
const CUT_BY_RISE: f64 = 0.8;
/// The lift and its boundary layer, from the deviation of `r − qX` and from its drift up and down.
const LIFT_BY_CARRY_SD: f64 = 0.55;
const LIFT_BY_RISE: f64 = 0.27;
const LIFT_BY_FALL: f64 = 0.035;
const BOUNDARY_LAYER_BY_CARRY_SD: f64 = 0.45;
const BOUNDARY_LAYER_BY_DRIFT: f64 = 0.0023;
/// How much of the dividends that outlast a falling rate counts, and how the yield shortens them.
const OUTLASTING: f64 = 0.8;
const OUTLASTING_CUT: f64 = 0.22;
/// The width over which a rise turns into a fall, as a share of the dividends.
const BLUR: f64 = 0.07;
/// The carry in the middle of the turn, from the deviations of `r − qX` and of `qX` alone.
const TURN_BY_CARRY_SD: f64 = 0.25;
const TURN_BY_DIVIDENDS: f64 = 0.19;
const LEAST_TURN: f64 = 5e-4;

impl<L: Lanes> Asymptotic<L> {
    /// This approximation, made without dividends, adjusted for a yield above 0.
    #[inline(always)]
    pub(super) fn with_payout(self, market: &Market, time_left: L) -> Self {
        let reach = reach(market, time_left);
        let Stock { volatility, correlation, dividend_yield, .. } = market.stock;
        let Vasicek { mean_reversion, long_run_rate, rate_volatility } = market.rates;
        let kink = (-self
            .depth(self.deviation * (KINK_CARRY * dividend_yield) + self.boundary_layer))
        .exp();
        let dividends = kink * dividend_yield;

        // The volatility and the drift of `r − qX` at the kink.
        let (of_rate, of_dividends) = (rate_volatility * RATE_SHARE, dividends * volatility);
        let unhedged = of_dividends - 2.0 * correlation * of_rate;
        let of_both = (of_dividends * unhedged + of_rate * of_rate).sqrt();
        let rise = positive_part(-dividends + long_run_rate, dividends * BLUR) * mean_reversion;
        let fall = positive_part(dividends - long_run_rate, dividends * BLUR) * mean_reversion;

        let cut = CUT_BY_YIELD * dividend_yield
            + CUT_BY_REVERSION * mean_reversion
            + CUT_BY_VARIANCE * volatility * volatility;
        let root_time = (time_left / (time_left * cut + 1.0)).sqrt();
        let root_time = root_time / (root_time * rise * CUT_BY_RISE / of_both + 1.0);
        let carry_sd = of_both * root_time;
        // What the dividends add to the floor's worth of waiting, as a share of them.
        let waiting = root_time * unhedged * (WAITING * volatility) / (of_both + of_rate);

        // A rate that falls below the dividends is paid for `g`, and they for `τ`. This is
        // `τ/g − 1`.
        let decay = time_left * mean_reversion;
        let longer = decay * (decay + 3.0) / (decay + 6.0);
        let overhang = positive_part(dividends - long_run_rate.max(0.0), dividends * BLUR) / kink;
        let outlasting = overhang * longer / (time_left * (OUTLASTING_CUT * dividend_yield) + 1.0);

        let turn = carry_sd * TURN_BY_CARRY_SD + dividends * self.deviation * TURN_BY_DIVIDENDS;
        Self {
            lift: carry_sd * LIFT_BY_CARRY_SD + reach * (rise * LIFT_BY_RISE + fall * LIFT_BY_FALL),
            boundary_layer: carry_sd * BOUNDARY_LAYER_BY_CARRY_SD
                + reach * (rise + fall) * BOUNDARY_LAYER_BY_DRIFT
                + THINNEST_BOUNDARY_LAYER,
            payout: Some(Payout {
                rate: waiting.exp() * dividend_yield + outlasting * OUTLASTING,
                log_turn: (turn + LEAST_TURN).ln(),
            }),
            ..self
        }
    }
}

/// `max(x, 0)`, with its corner rounded over a width of `blur`.
#[inline(always)]
fn positive_part<L: Lanes>(x: L, blur: L) -> L {
    (x.times_plus(x, blur * blur).sqrt() + x) * 0.5
}
