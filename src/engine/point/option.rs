//! The option as it is seen from the point: its times count from there, and its strike is 1.

use std::sync::Arc;

use super::events::Event;
use super::expiry::ExpiryMarket;
use super::schedule::Schedules;
use super::time_axis::Kinks;
use super::tuning::{LADDER_SPAN, LONGEST_REACH, NEAR_THE_YIELD, PAST_THE_STRIKE, SPOT_REACH};
use crate::engine::ContinuationValue;
use crate::model::black::Black;
use crate::model::{Bump, Contract, Exercise, OptionType, Parameters, Stock};

/// Smaller spots are priced along the tangent here. The grid is in multiples of the spot.
const LEAST_SPOT: f64 = 1e-8;
/// Nodes are kept as their distance from 1, which beyond this logarithm is −1 in any precision.
const LONGEST_LOG_REACH: f64 = 34.0;

/// An option with time left, under a Gaussian rate, just after any dividend that is due now.
#[derive(Debug, Clone)]
pub(crate) struct PointOption {
    pub(super) schedules: Arc<Schedules>,
    /// Whether it has the rights of its expiry to exercise early. Its European twin has none.
    has_early_exercise: bool,
    /// The payoff's slope in the money: −1 for a put, and 1 for a call.
    pub(super) slope: f64,
    /// The strike in the currency of the dividends.
    pub(super) strike: f64,
    /// The spot that the due dividend leaves.
    pub(super) spot: f64,
    /// The spot that was asked for.
    cum_dividend_spot: f64,
    pub(super) stock: Stock,
    /// The logarithm of the spot that one unit of the [spot axis](super::spot_axis) stands for.
    pub(super) axis_scale: f64,
    /// Its European twin and its bumps have the same, so that they share its steps.
    pub(super) kinks: Kinks,
    /// At the centre of a [ladder](super::ladder): the `X` of each rung, less 1.
    pub(super) rungs: Option<Arc<[f64]>>,
}

impl PointOption {
    /// The option of `contract`, at a `spot` in its currency.
    pub(crate) fn new(
        schedules: &Arc<Schedules>,
        contract: &Contract,
        spot: f64,
        volatility: f64,
    ) -> Self {
        let (expiry, strike) = (&schedules.expiry, contract.strike);
        let has_kinks =
            expiry.events.iter().any(|it| it.last_chance.is_for(contract.option_type.slope()));
        let mut option = Self {
            schedules: schedules.clone(),
            has_early_exercise: contract.exercise != Exercise::European,
            slope: contract.option_type.slope(),
            strike,
            spot: ((spot - expiry.due_dividend) / strike).max(LEAST_SPOT),
            cum_dividend_spot: spot / strike,
            stock: expiry.market.stock(volatility),
            axis_scale: 0.0,
            kinks: match contract.option_type {
                OptionType::Call if expiry.has_last_days => Kinks::AfterFormula,
                _ if has_kinks => Kinks::AtEveryEvent,
                _ => Kinks::AtExpiry,
            },
            rungs: None,
        };
        option.axis_scale = option.reach().min(LONGEST_LOG_REACH) / SPOT_REACH;
        option
    }

    /// How far the spot axis must reach, as a logarithm. Far out of the money it goes past the strike,
    /// so that a small price keeps its relative accuracy.
    fn reach(&self) -> f64 {
        let (expiry, black, deviation) = (self.expiry(), self.black(), self.deviation());
        let strike = (black.log_bond - black.log_retained).exp();
        let start = (strike + expiry.dividends_to_come / self.strike) / self.spot;
        let to_strike = self.slope * start.ln() / deviation;
        deviation * (to_strike + PAST_THE_STRIKE).clamp(SPOT_REACH, LONGEST_REACH)
    }

    /// The greatest standard deviation that the spot's logarithm has at any time until the expiry.
    fn deviation(&self) -> f64 {
        let own = self.stock.volatility * self.expiry().variance_years(self.life()).sqrt();
        self.black().deviation.max(own)
    }

    /// The `axis_scale` of a ladder that has it for a rung.
    pub(super) fn ladder_scale(&self) -> f64 {
        self.deviation().min(LONGEST_LOG_REACH / (LADDER_SPAN + SPOT_REACH))
    }

    /// The option in the middle of `rungs`, whose grids are read at each of them. They differ only in their
    /// spots, which rise.
    pub(super) fn centre_of(rungs: &[Self]) -> Self {
        let (first, last) = (&rungs[0], &rungs[rungs.len() - 1]);
        let spot = (first.spot * last.spot).sqrt();
        Self {
            spot,
            axis_scale: first.ladder_scale(),
            rungs: Some(rungs.iter().map(|rung| rung.spot / spot - 1.0).collect()),
            ..first.clone()
        }
    }

    /// The same option without early exercise.
    pub(crate) fn european(&self) -> Self {
        Self { has_early_exercise: false, ..self.clone() }
    }

    /// The same option on the same nodes, at another `volatility`.
    pub(super) fn with_volatility(&self, volatility: f64) -> Self {
        Self { stock: Stock { volatility, ..self.stock }, ..self.clone() }
    }

    /// The same option on the same nodes, with one of its `parameters` shifted. Options with the same
    /// `bump` have the same steps.
    pub(super) fn bumped(&self, parameters: &Parameters, bump: Bump, shift: f64) -> Self {
        let mut shifted = parameters.clone();
        bump.apply(&mut shifted, shift);
        let mut option = Self { stock: shifted.stock(), ..self.clone() };
        if matches!(bump, Bump::RateVolatility | Bump::Pillar(_))
            || bump == Bump::Volatility && shifted.market.volatility_curve.is_some()
        {
            let &ExpiryMarket { maturity, time, rate, has_noise, .. } = self.expiry();
            let rate = if let Bump::Pillar(_) = bump {
                parameters.same_rate_under(&shifted, time, rate)
            } else {
                rate
            };
            let expiry =
                ExpiryMarket::new(shifted.market, shifted.contract.exercise, maturity, time, rate);
            let has_noise = has_noise || bump == Bump::RateVolatility;
            option.schedules = Schedules::new(ExpiryMarket { has_noise, ..expiry });
        }
        option
    }

    pub(super) fn expiry(&self) -> &ExpiryMarket {
        &self.schedules.expiry
    }

    pub(super) fn has_early_exercise(&self) -> bool {
        self.has_early_exercise
    }

    /// Whether the holder may exercise at the point.
    pub(super) fn may_exercise_now(&self) -> bool {
        self.has_early_exercise && self.expiry().exercise.is_allowed_at(self.expiry().time)
    }

    /// Whether the holder may exercise at any time in the period that ends at `event`.
    pub(super) fn is_open_until(&self, event: &Event) -> bool {
        self.has_early_exercise && event.is_open
    }

    pub(super) fn has_last_chance_at(&self, event: &Event) -> bool {
        self.has_early_exercise && event.last_chance.is_for(self.slope)
    }

    /// Whether it is in the money, with a boundary that moves far for a small change of the rate. A grid
    /// follows that in whole steps and cells, which makes the value a staircase along the rate.
    ///
    /// A put's boundary collapses before each dividend, at a time that depends on the rate. And any
    /// boundary comes in from afar as the rate passes the yield.
    pub(super) fn has_rough_rate_delta(&self) -> bool {
        let expiry = self.expiry();
        let gap = expiry.rate - self.stock.dividend_yield * self.spot;
        let is_steep = self.slope < 0.0 && expiry.has_dividends()
            || gap.abs() < expiry.rate_deviation() + NEAR_THE_YIELD;
        expiry.events.iter().any(|it| self.is_open_until(it)) && self.moneyness() > 0.0 && is_steep
    }

    /// Whether the rate may well pass the yield on the strike, the spot or the forward price, where exercise starts or stops paying. That puts a kink
    /// along the rate, which two coarse axes can miss alike.
    pub(super) fn turns_on_the_rate(&self) -> bool {
        let ((lowest, highest), reach) =
            (self.expiry().expected_rates, self.expiry().rate_deviation());
        let forward = self.spot * self.expiry().retained / self.expiry().bond.price;
        let yields = [1.0, self.spot, forward].map(|spot| spot * self.stock.dividend_yield);
        self.has_early_exercise
            && yields.iter().any(|it| (lowest - reach..highest + reach).contains(it))
    }

    /// The years left.
    pub(super) fn life(&self) -> f64 {
        self.expiry().life()
    }

    /// The payoff just after the due dividend, continued below 0.
    pub(super) fn moneyness(&self) -> f64 {
        self.slope * (self.spot - 1.0)
    }

    /// What exercise gives just after the due dividend.
    pub(super) fn exercised(&self) -> ContinuationValue {
        self.exercised_at(self.spot)
    }

    /// What exercise gives at the spot that was asked for.
    pub(super) fn exercised_now(&self) -> ContinuationValue {
        self.exercised_at(self.cum_dividend_spot)
    }

    fn exercised_at(&self, spot: f64) -> ContinuationValue {
        let price = (self.slope * (spot - 1.0)).max(0.0);
        ContinuationValue { price, delta: self.slope, ..ContinuationValue::default() }
    }

    /// The value of holding on at the spot that was asked for, from `value` after the due dividend.
    pub(super) fn before_due_dividend(&self, value: ContinuationValue) -> ContinuationValue {
        let left = self.cum_dividend_spot - self.expiry().due_dividend / self.strike;
        match left {
            LEAST_SPOT.. => value,
            0.0.. => {
                ContinuationValue { price: value.price + value.delta * (left - self.spot), ..value }
            }
            _ => {
                let price = value.price - value.delta * self.spot;
                ContinuationValue { price, delta: 0.0, gamma: 0.0, ..value }
            }
        }
    }

    /// The market of Black's formula, which holds where there are no cash dividends.
    pub(super) fn black(&self) -> Black {
        let expiry = self.expiry();
        let Stock { volatility, correlation, dividend_yield } = self.stock;
        let covariance =
            expiry.duration_years() * correlation * volatility * expiry.rate_volatility;
        let (own, log_bond) =
            (expiry.variance_years(expiry.life()) * volatility.powi(2), expiry.bond.price.ln());
        let (log_retained, variance) = match expiry.market.is_future() {
            // A futures price is no forward price: it is paid out as the rate moves.
            true => (log_bond - covariance, own),
            false => {
                let of_rate = expiry.decay.square_integral * expiry.rate_volatility.powi(2);
                (-dividend_yield * expiry.life(), own + 2.0 * covariance + of_rate)
            }
        };
        Black { log_bond, log_retained, deviation: variance.sqrt().max(f64::MIN_POSITIVE) }
    }
}
