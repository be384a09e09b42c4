//! What a portfolio's positions add up to: its totals, its hedge, its scenarios and its alerts.

use std::collections::BTreeMap;

use jiff::civil::Date;
use serde::{Serialize, Serializer};
use utoipa::ToSchema;

use super::amounts::{Amounts, BASIS_POINT};
use super::position::{HeldOption, Holding, Position, PositionRisk, PositionStatus};
use super::scenario::{Scenario, Shifts};
use crate::model::gaussian::Decay;
use crate::model::{Bond, Market, SAME_TIME};

/// A decision has an alert if it is within this many days, and its critical spot within this share of the spot.
const ALERT_DAYS: i64 = 10;
const ALERT_DISTANCE: f64 = 0.03;

/// A portfolio's risk, and its hedge.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Risk {
    /// One for each position, in the file's order. Cash is none.
    pub positions: Vec<PositionRisk>,
    /// Those of the whole portfolio.
    pub totals: Totals,
    /// One for each stock, by its ticker.
    pub underlyings: Vec<Underlying>,
    /// One for each pillar of the curve, or without a curve one for the short rate.
    pub key_rates: Vec<KeyRate>,
    /// One for each combination of the shifts.
    pub scenarios: Vec<Scenario>,
    /// The soonest first.
    pub alerts: Vec<Alert>,
}

/// The sums of some positions' amounts.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Totals {
    /// The sums.
    #[serde(flatten)]
    #[schema(inline)]
    pub amounts: Amounts,
    /// The positions that could not be valued, and are in none of the sums.
    pub left_out: usize,
    /// The estimate of the error in `value`.
    pub error_estimate: f64,
    /// The same for each amount. A Greek's is the sum of what is promised to each position's.
    pub error_estimates: Amounts,
}

/// The positions in one stock and its options.
#[derive(Debug, Clone, PartialEq, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Underlying {
    /// Its ticker. Null if nothing names it.
    #[schema(required)]
    pub root: Option<String>,
    /// The spot that was taken. Null if no position was valued.
    #[schema(required)]
    pub spot: Option<f64>,
    /// Their sums.
    #[serde(flatten)]
    #[schema(inline)]
    pub totals: Totals,
    /// The shares to buy, or if negative to sell, for a delta of 0.
    pub hedge_shares: f64,
}

/// The portfolio's exposure to one zero rate.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, ToSchema)]
#[non_exhaustive]
pub struct KeyRate {
    /// The pillar, in years. For the short rate, it is the longest option's maturity.
    pub time: f64,
    /// The change in value as that rate alone rises by 0.0001.
    pub dv01: f64,
    /// The face value to buy, or if negative to sell, of the zero-coupon bond of this `time` that cancels it.
    pub hedge_face_value: f64,
}

/// An option that is to be exercised now, or may be within ten days.
#[derive(Debug, Clone, PartialEq, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Alert {
    /// That of the position.
    pub symbol: String,
    /// Which side of it the portfolio is on.
    pub kind: AlertKind,
    /// Whether it is to be exercised now.
    pub exercise: bool,
    /// The close at which its holder decides.
    #[serde(serialize_with = "as_text")]
    #[schema(required, value_type = Option<String>)]
    pub decision_date: Option<Date>,
    /// The spot at that close beyond which it is exercised.
    #[schema(required)]
    pub critical_spot: Option<f64>,
    /// The number of shares that would change hands.
    pub shares: f64,
    /// What the whole position's holder loses by not exercising now.
    pub cost_of_not_exercising: f64,
}

/// Which side of an [`Alert`] the portfolio is on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum AlertKind {
    /// It is long.
    Exercise,
    /// It is short.
    Assignment,
}

/// What one position adds to the key rates and the scenarios.
#[derive(Debug, Default)]
pub(super) struct Exposure {
    /// The `dv01` of the first pillars.
    pub(super) by_pillar: Vec<f64>,
    /// The profit in each scenario, with its error. It has none if the position is left out.
    pub(super) profits: Vec<(f64, f64)>,
}

fn as_text<S: Serializer>(date: &Option<Date>, serializer: S) -> Result<S::Ok, S::Error> {
    date.map(|date| date.to_string()).serialize(serializer)
}

impl Risk {
    pub(super) fn new(positions: Vec<Position>, exposures: &[Exposure], grid: &[Shifts]) -> Self {
        let mut by_root = BTreeMap::<_, Vec<&Position>>::new();
        for position in positions.iter().filter(|it| it.risk.root.is_some() || it.holding.is_some())
        {
            by_root.entry(&position.risk.root).or_default().push(position);
        }
        let underlyings = Vec::from_iter(
            by_root.into_iter().map(|(root, held)| Underlying::new(root.clone(), &held)),
        );
        let mut totals = Totals::of(&Vec::from_iter(&positions));
        if underlyings.iter().filter(|it| it.spot.is_some()).count() > 1 {
            totals.amounts = totals.amounts.of_several_stocks();
            totals.error_estimates = totals.error_estimates.of_several_stocks();
        }
        let scenario = |(index, &shifts): (usize, &Shifts)| {
            let profits = exposures.iter().filter_map(|exposure| exposure.profits.get(index));
            let (profit, error_estimate) =
                profits.fold((0.0, 0.0), |sum, it| (sum.0 + it.0, sum.1 + it.1));
            Scenario { shifts, profit, error_estimate }
        };
        let mut alerts = Vec::from_iter(positions.iter().filter_map(Alert::of));
        alerts.sort_by_key(|alert| (!alert.exercise, alert.decision_date));
        Self {
            key_rates: key_rates(&positions, exposures),
            scenarios: grid.iter().enumerate().map(scenario).collect(),
            positions: positions.into_iter().map(|position| position.risk).collect(),
            totals,
            underlyings,
            alerts,
        }
    }
}

impl Totals {
    fn of(positions: &[&Position]) -> Self {
        let error_estimates: Amounts =
            positions.iter().filter_map(|it| it.risk.error_estimates).sum();
        Self {
            amounts: positions.iter().filter_map(|it| it.risk.amounts).sum(),
            left_out: positions.iter().filter(|it| it.risk.status != PositionStatus::Ok).count(),
            error_estimate: error_estimates.value,
            error_estimates,
        }
    }
}

impl Underlying {
    fn new(root: Option<String>, positions: &[&Position]) -> Self {
        let (totals, spot) = (
            Totals::of(positions),
            positions.iter().find_map(|it| Some(it.holding.as_ref()?.market().1.spot)),
        );
        Self { root, spot, totals, hedge_shares: 0.0 - totals.amounts.delta.unwrap_or(0.0) }
    }
}

/// The pillars of every market, and then the short rate of those that have no curve.
fn key_rates(positions: &[Position], exposures: &[Exposure]) -> Vec<KeyRate> {
    /// Shares alone have no exposure, and any bond will do for that.
    const SHORTEST_HEDGE: f64 = 1.0 / 12.0;
    let held = || {
        positions
            .iter()
            .zip(exposures)
            .filter_map(|(it, exposure)| Some((it, it.holding.as_ref()?, exposure)))
    };
    let maturity = |holding: &Holding| {
        if let Holding::Option(held) = holding { held.option.contract.maturity } else { 0.0 }
    };
    let longest = held().map(|it| maturity(it.1)).fold(SHORTEST_HEDGE, f64::max);
    // Positive numbers sort in the same order as their bits.
    let mut entries = BTreeMap::new();
    let mut add = |is_short_rate: bool, time: f64, dv01: f64, of_bond: f64| {
        let entry = entries.entry((is_short_rate, time.to_bits())).or_insert(KeyRate {
            time,
            dv01: 0.0,
            hedge_face_value: 0.0,
        });
        entry.dv01 += dv01;
        entry.hedge_face_value -= dv01 / (BASIS_POINT * of_bond);
    };
    for (position, holding, exposure) in held() {
        let (market, point) = holding.market();
        for (index, pillar) in market.rates.curve().iter().enumerate() {
            let dv01 = exposure.by_pillar.get(index).copied().unwrap_or(0.0);
            add(
                false,
                pillar.time,
                dv01,
                -pillar.time * bond(market, point.rate, pillar.time).price,
            );
        }
        if market.rates.curve().is_empty() {
            let dv01 = position.risk.amounts.map_or(0.0, |amounts| amounts.dv01);
            add(true, longest, dv01, bond(market, point.rate, longest).rate_delta);
        }
    }
    entries.into_values().collect()
}

/// A table's bond has no closed form, and is taken under the Gaussian rate that is nearest.
fn bond(market: &Market, rate: f64, time: f64) -> Bond {
    market.rates.law().closed_form_bond(0.0, time, rate).unwrap_or_else(|| {
        let (price, (mean_reversion, _)) =
            ((-rate * time).exp(), market.rates.law().nearest_gaussian(rate));
        Bond { price, rate_delta: -Decay::new(mean_reversion, time).duration * price }
    })
}

impl Alert {
    fn of(position: &Position) -> Option<Self> {
        let (Some(Holding::Option(HeldOption { option, point, timeline })), risk) =
            (&position.holding, &position.risk)
        else {
            return None;
        };
        let (units, exercise, decision) =
            (position.units(), risk.exercise?, risk.decision.clone().unwrap_or_default());
        let today = timeline.map(|timeline| timeline.today());
        let is_near = || {
            let days = decision.date?.duration_since(today?).as_hours() / 24;
            let paid = option.market.value_of_dividends(0.0..decision.time - SAME_TIME, |_| 1.0);
            let beyond = option.contract.option_type.slope()
                * (1.0 - decision.critical_spot? / (point.spot - paid));
            Some(days <= ALERT_DAYS && beyond >= -ALERT_DISTANCE)
        };
        (units != 0.0 && (exercise || is_near()?)).then(|| Self {
            symbol: risk.symbol.clone(),
            kind: if units > 0.0 { AlertKind::Exercise } else { AlertKind::Assignment },
            exercise,
            decision_date: decision.date.or(today),
            critical_spot: decision.critical_spot,
            shares: units.abs(),
            cost_of_not_exercising: units.abs() * decision.cost_of_not_exercising,
        })
    }
}
