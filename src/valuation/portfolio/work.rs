//! The rows that a portfolio's plans are made of.

use std::sync::Arc;

use futures_util::future::{try_join, try_join_all};

use super::position::HeldOption;
use super::scenario::{Ladders, SpotLadder};
use crate::engine::{ContinuationValue, Goal, Preference, Route, Solver, Warning, WarningCode};
use crate::error::Error;
use crate::market::Decision;
use crate::model::{Accuracy, Bump, Parameters};
use crate::pricing::{Closeness, PointPricer, Quote, SurfaceSet, volatility_of};
use crate::valuation::Row;

/// So many of an option's ladders are priced at once. They fill a vector, and bound what a task holds.
const LADDERS_AT_ONCE: usize = 8;
/// An option that is not exercised at this volatility is not plainly to be exercised.
const LOW_VOLATILITY: f64 = 0.02;
/// A price within this share of the strike of the least price has no time value. It is the accuracy of a price.
const NO_TIME_VALUE: f64 = 1e-5;

/// One piece of a portfolio's valuation.
pub(crate) enum PortfolioWork {
    /// The volatility that this mark implies.
    Volatility(HeldOption, f64),
    Value(HeldOption, VolatilitySource, Arc<Ladders>),
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum VolatilitySource {
    Known(f64),
    /// Its mark is at its least price, so it has a value only if it is sure to be exercised. The stock's other options
    /// may suggest a volatility.
    Exercised(Option<f64>),
}

/// The answer to a [`PortfolioWork`].
pub(crate) enum Appraisal {
    Volatility(Option<f64>),
    /// `None` if no volatility will do.
    Value(Option<Box<OptionValue>>),
}

/// All that is found of one option, for one share.
pub(crate) struct OptionValue {
    pub(super) volatility: f64,
    /// Its `rate_delta` is that of all the zero rates together. The second has the errors.
    pub(super) value: [ContinuationValue; 2],
    pub(super) vega: [f64; 2],
    pub(super) exercise: bool,
    /// The derivatives in the zero rates of the first pillars. The later ones have none.
    pub(super) by_pillar: Vec<f64>,
    pub(super) decision: Option<Decision>,
    /// The price in each scenario, with its error.
    pub(super) scenarios: Vec<(f64, f64)>,
    pub(super) warnings: Vec<Warning>,
}

impl PortfolioWork {
    fn held(&self) -> &HeldOption {
        let (Self::Volatility(held, _) | Self::Value(held, ..)) = self;
        held
    }
}

impl Row for PortfolioWork {
    type Answer = Appraisal;

    fn maturity(&self) -> f64 {
        self.held().option.contract.maturity
    }

    fn takes_a_lane(&self) -> bool {
        Route::new(&self.held().option, Preference::Point).starts_at_point()
    }

    async fn answer(self, _: Arc<SurfaceSet>, solver: Solver) -> Result<Appraisal, Error> {
        Ok(match self {
            Self::Volatility(HeldOption { option, point, .. }, mark) => Appraisal::Volatility(
                volatility_of(&option, point, mark, Closeness::Promised, &solver).await?,
            ),
            Self::Value(held, source, grid) => {
                Appraisal::Value(value(&held, source, &grid, &solver).await?.map(Box::new))
            }
        })
    }
}

async fn value(
    held: &HeldOption,
    source: VolatilitySource,
    grid: &Ladders,
    solver: &Solver,
) -> Result<Option<OptionValue>, Error> {
    let Some((parameters, pricer)) = solved(held, source, solver).await? else { return Ok(None) };
    let (quote, curve) = (pricer.quote(), parameters.market.rates.curve());
    // Forward rates are flat between pillars, so the first at or after the expiry is the last that counts.
    let pillars =
        (curve.partition_point(|it| it.time < parameters.contract.maturity) + 1).min(curve.len());
    let by_pillar =
        try_join_all((0..pillars).map(|index| pricer.derivative(Bump::Pillar(index), solver)));
    let (vega, by_pillar) =
        try_join(pricer.derivative(Bump::Volatility, solver), by_pillar).await?;

    let (mut warnings, mut decision) = (pricer.warnings().to_vec(), None);
    if let Some(timeline) = held.timeline.filter(|_| Decision::check(&held.option).is_ok()) {
        let mut found =
            Decision::find(&parameters, held.point, quote.exercise, timeline, solver).await?;
        Warning::merge(&mut warnings, found.warning.take());
        decision = Some(found);
    }
    if matches!(source, VolatilitySource::Exercised(_)) && parameters.contract.maturity > 0.0 {
        let message = "the mark gives no volatility, and the option is sure to be exercised; the one shown is a \
                       guess, on which its scenarios and its critical spot rest";
        warnings.push(Warning::new(WarningCode::VolatilityAssumed, message).about(["volatility"]));
    }
    let mut scenarios = vec![(quote.price, 0.0); grid.len];
    for some in grid.ladders.chunks(LADDERS_AT_ONCE) {
        let prices =
            Vec::from_iter(some.iter().map(|it| it.of_option(&parameters, held.point, solver)));
        let places = some.iter().flat_map(SpotLadder::places);
        for ((price, error), place) in try_join_all(prices).await?.concat().into_iter().zip(places)
        {
            scenarios[place] = (price, error + quote.error_estimate);
        }
    }
    let Quote { price, delta, gamma, theta, rate_delta, exercise, .. } = quote;
    let rate_delta = if curve.is_empty() { rate_delta } else { by_pillar.iter().sum() };
    let value = ContinuationValue { price, delta, gamma, theta, rate_delta };
    let (errors, vega_error) = errors(&parameters, &quote, vega);
    let (volatility, value, vega) = (parameters.volatility, [value, errors], [vega, vega_error]);
    Ok(Some(OptionValue {
        volatility,
        value,
        vega,
        exercise,
        by_pillar,
        decision,
        scenarios,
        warnings,
    }))
}

/// The option at its volatility, if it has one that will do.
async fn solved(
    held: &HeldOption,
    source: VolatilitySource,
    solver: &Solver,
) -> Result<Option<(Parameters, PointPricer)>, Error> {
    let (candidates, is_known) = match source {
        VolatilitySource::Known(volatility) => ([Some(volatility), None], true),
        VolatilitySource::Exercised(suggested) => {
            ([suggested, Some(LOW_VOLATILITY)], held.option.contract.maturity == 0.0)
        }
    };
    for volatility in candidates.into_iter().flatten() {
        let parameters = held.option.clone().with_volatility(volatility);
        let pricer = PointPricer::new(&parameters, held.point, solver).await?;
        let Quote { exercise, price, error_estimate, .. } = pricer.quote();
        let rounding = error_estimate + NO_TIME_VALUE * held.option.contract.strike;
        if is_known || exercise || price <= held.least_price() + rounding {
            return Ok(Some((parameters, pricer)));
        }
    }
    Ok(None)
}

/// The price's own estimate, and for each Greek and for vega the error that is promised.
fn errors(
    Parameters { contract, .. }: &Parameters,
    quote: &Quote,
    vega: f64,
) -> (ContinuationValue, f64) {
    let (strike, goal) = (contract.strike, Goal::new(Accuracy::Standard));
    let unit = ContinuationValue {
        gamma: quote.gamma * strike,
        theta: quote.theta / strike,
        ..ContinuationValue::default()
    };
    let ContinuationValue { delta, gamma, theta, rate_delta, .. } =
        goal.promised(&unit, contract.maturity);
    let errors = ContinuationValue {
        price: quote.error_estimate,
        delta,
        gamma: gamma / strike,
        theta: theta * strike,
        rate_delta: rate_delta * strike,
    };
    (errors, strike * goal.of_vega(vega / strike))
}
