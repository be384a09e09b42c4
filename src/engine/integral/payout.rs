//! What a dividend yield `q` changes in the [`Asymptotic`].
//!
//! The boundary is then close to `r/q` at low rates, and turns at a kink into the shape that it has
//! without dividends. Waiting has a further worth there, since the dividends `q X` may yet overtake
//! the interest `r`.

use super::asymptotic::{Asymptotic, Foot, positive_part, reach};
use super::market::VasicekMarket;
use super::tuning::form::Form;
use crate::math::lanes::Lanes;
use crate::model::Stock;
use crate::model::vasicek::Vasicek;

impl<L: Lanes> Asymptotic<L> {
    /// Adjusts this approximation, which was made without dividends, for a yield above 0.
    #[inline(always)]
    pub(super) fn with_payout(
        self,
        market: &VasicekMarket,
        form: &Form,
        time_left: L,
        floor: L,
    ) -> Self {
        let reach = reach(market, form, time_left);
        let Stock { volatility, correlation, dividend_yield, .. } = market.stock;
        let Vasicek { mean_reversion, long_run_rate, rate_volatility } = market.rates;
        let kink_carry = self.deviation * (form.kink_carry * dividend_yield) + self.boundary_layer;
        let kink = (-self.depth(self.logarithm(kink_carry))).exp();
        let dividends = kink * dividend_yield;

        // `r − qX` has this volatility and drift at the kink.
        let (of_rate, of_dividends) = (rate_volatility * form.rate_share, dividends * volatility);
        let unhedged = of_dividends - 2.0 * correlation * of_rate;
        let of_both = (of_dividends * unhedged + of_rate * of_rate).sqrt();
        let blur = dividends * form.blur;
        let rise = positive_part(-dividends + long_run_rate, blur) * mean_reversion;
        let fall = positive_part(dividends - long_run_rate, blur) * mean_reversion;

        let cut = form.cut_by_yield * dividend_yield
            + form.cut_by_reversion * mean_reversion
            + form.cut_by_variance * volatility * volatility;
        let root_time = (time_left / (time_left * cut + 1.0)).sqrt();
        let root_time = root_time / (root_time * rise * form.cut_by_rise / of_both + 1.0);
        let carry_sd = of_both * root_time;
        // The dividends add this share of themselves to the worth of waiting at the floor.
        let waiting = root_time * (form.waiting * volatility);

        // A rate that falls below the dividends stays high for the bond's duration `g`, while the
        // dividends last for `τ`. `longer` approximates `τ/g − 1`.
        let decay = time_left * mean_reversion;
        let longer = decay * (decay + 3.0) / (decay + 6.0);
        let overhang = positive_part(dividends - long_run_rate.max(0.0), blur) / kink;
        let outlasting =
            overhang * longer / (time_left * (form.outlasting_cut * dividend_yield) + 1.0);
        let payout = waiting.exp() * dividend_yield + outlasting * form.outlasting;

        let lifted = Self {
            lift: carry_sd * form.lift_by_carry_sd
                + reach * (rise * form.lift_by_rise + fall * form.lift_by_fall)
                + floor * form.lift_by_floor,
            boundary_layer: self.boundary_layer + carry_sd * form.layer_by_carry_sd,
            ..self
        };
        // At the kink, the carry and the dividends grow equally fast with the spot.
        let depth = lifted.depth(lifted.logarithm(kink_carry));
        let steepness = lifted.steepness(kink_carry * std::f64::consts::SQRT_2);
        let turn = payout * (-depth).exp() * steepness * form.turn + floor * form.turn_by_floor;
        // `g` and `w` are such that the foot ends at the kink, over a width of `turn`.
        let saturation = turn * form.saturation;
        let whole = payout * (-lifted.depth(lifted.logarithm(saturation))).exp();
        let scale = whole / (whole * whole + turn * turn);
        let play = (self.deviation / (self.deviation + form.play_time)) * form.foot_share
            + outlasting / payout * form.play_by_fall;
        // Next to the floor the dividends are too small to wait for, so the foot is steeper.
        let by_noise = waiting * (1.0 + correlation);
        let by_fall = outlasting
            * (form.outlasting / dividend_yield * form.steeper_by_fall * long_run_rate.max(0.0))
            / (floor * form.steeper_by_floor + long_run_rate.max(0.0) + 1e-9);
        let steeper = by_noise + by_fall;
        let toe = (by_noise * (form.toe_by_noise * rate_volatility / volatility)
            + by_fall * (form.toe_by_fall * long_run_rate))
            / steeper;
        let foot = Foot {
            dividends: scale * whole * whole,
            midway: scale * turn * turn,
            turn,
            saturation,
            play,
            steeper,
            toe,
        };
        Self { foot: Some(foot), ..lifted }
    }
}
