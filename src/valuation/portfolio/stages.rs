//! A portfolio, and the stages in which it is valued.

use std::collections::HashMap;
use std::sync::Arc;

use super::amounts::{Amounts, BASIS_POINT};
use super::position::{HeldOption, Holding, Position, PositionStatus};
use super::report::{Exposure, Risk};
use super::scenario::{Ladders, Shifts};
use super::work::{Appraisal, OptionValue, PortfolioWork, VolatilitySource};
use crate::engine::ContinuationValue;
use crate::error::Error;
use crate::market::median;
use crate::model::limits::short;
use crate::valuation::{Plan, Staged};

/// A mark is at the least price if it is within this share of it, or of a fiftieth of the spot if that is more. A
/// mid that deep in the money is off by up to about that.
const AT_THE_LEAST: f64 = 0.05;

/// Positions in their markets, which are valued as [`Staged`] work.
#[derive(Debug)]
pub(crate) struct Portfolio {
    positions: Vec<Position>,
    exposures: Vec<Exposure>,
    grid: Vec<Shifts>,
    plans_made: usize,
}

impl Portfolio {
    /// The most memory that a position takes, with its row of the answer; and that of each of its scenarios.
    pub(crate) const POSITION_BYTES: usize = size_of::<Position>() + 3000;
    pub(crate) const SCENARIO_BYTES: usize = size_of::<(f64, f64)>();

    /// Values the shares, which need no solve.
    pub(crate) fn new(mut positions: Vec<Position>, grid: Vec<Shifts>) -> Self {
        let exposure = |position: &mut Position| {
            let Some(Holding::Shares(shares)) = &position.holding else {
                return Exposure::default();
            };
            let (units, spot) = (position.units(), shares.point.spot);
            let share =
                ContinuationValue { price: spot, delta: 1.0, ..ContinuationValue::default() };
            let profits =
                grid.iter().map(|shifts| (units * (shifts.of_share(shares) - spot), 0.0)).collect();
            position.risk.price = Some(spot);
            position.risk.amounts = Some(Amounts::of(units, share, 0.0, spot));
            position.risk.error_estimates = Some(Amounts::zero());
            Exposure { by_pillar: Vec::new(), profits }
        };
        let exposures = positions.iter_mut().map(exposure).collect();
        Self { positions, exposures, grid, plans_made: 0 }
    }

    pub(crate) fn options(&self) -> impl Iterator<Item = (usize, &Position, &HeldOption)> {
        self.positions.iter().enumerate().filter_map(|(place, position)| match &position.holding {
            Some(Holding::Option(held)) => Some((place, position, held)),
            _ => None,
        })
    }

    /// The most memory that it takes until it has been written.
    pub(crate) fn bytes(&self) -> usize {
        (self.positions.len() + 1) * (Self::POSITION_BYTES + self.grid.len() * Self::SCENARIO_BYTES)
    }

    /// The sums. It must have been valued.
    pub(crate) fn into_risk(self) -> Risk {
        Risk::new(self.positions, &self.exposures, &self.grid)
    }

    fn volatility_plan(&self) -> Plan<PortfolioWork> {
        let row = |(place, position, held): (usize, &Position, &HeldOption)| {
            let mark = position.risk.mark.filter(|_| position.risk.volatility.is_none())?;
            Some((place, PortfolioWork::Volatility(held.clone(), mark)))
        };
        self.options().filter_map(row).collect()
    }

    fn value_plan(&mut self) -> Plan<PortfolioWork> {
        let mut known = HashMap::<_, Vec<f64>>::new();
        self.options().for_each(|(_, it, _)| {
            known.entry(it.risk.root.clone()).or_default().extend(it.risk.volatility)
        });
        let usual =
            HashMap::<_, _>::from_iter(known.into_iter().map(|(root, all)| (root, median(all))));
        let (mut plan, ladders) = (Plan::default(), Arc::new(Ladders::new(&self.grid)));
        for (place, position) in self.positions.iter_mut().enumerate() {
            let Some(Holding::Option(held)) = &position.holding else { continue };
            let (contract, spot) = (&held.option.contract, held.point.spot);
            let least = held.least_price();
            let is_at_least = |mark: f64| {
                least > 0.0 && (mark - least).abs() <= AT_THE_LEAST * least.max(0.02 * spot)
            };
            let source = match position.risk.volatility {
                Some(volatility) => VolatilitySource::Known(volatility),
                None if contract.maturity == 0.0 || position.risk.mark.is_some_and(is_at_least) => {
                    VolatilitySource::Exercised(usual[&position.risk.root])
                }
                None => {
                    lacks_volatility(position);
                    continue;
                }
            };
            plan.add(place, PortfolioWork::Value(held.clone(), source, ladders.clone()));
        }
        plan
    }

    fn take_value(&mut self, place: usize, found: OptionValue) {
        let OptionValue {
            volatility,
            value,
            vega,
            exercise,
            by_pillar,
            decision,
            scenarios,
            warnings,
        } = found;
        let position = &mut self.positions[place];
        let (units, spot) =
            (position.units(), position.holding.as_ref().map_or(0.0, |it| it.market().1.spot));
        let risk = &mut position.risk;
        (risk.volatility, risk.price) = (Some(volatility), Some(value[0].price));
        risk.amounts = Some(Amounts::of(units, value[0], vega[0], spot));
        risk.error_estimates = Some(Amounts::of(units.abs(), value[1], vega[1], spot));
        (risk.exercise, risk.decision) = (Some(exercise), decision);
        risk.warnings.extend(warnings);
        self.exposures[place] = Exposure {
            by_pillar: by_pillar.iter().map(|slope| units * BASIS_POINT * slope).collect(),
            profits: scenarios
                .into_iter()
                .map(|(price, error)| (units * (price - value[0].price), units.abs() * error))
                .collect(),
        };
    }
}

impl Staged for Portfolio {
    type Work = PortfolioWork;

    fn next_plan(&mut self) -> Option<Plan<PortfolioWork>> {
        self.plans_made += 1;
        match self.plans_made {
            1 => Some(self.volatility_plan()),
            2 => Some(self.value_plan()),
            _ => None,
        }
    }

    fn receive(&mut self, place: usize, answer: Result<Appraisal, Error>) -> usize {
        match answer {
            Ok(Appraisal::Volatility(found)) => {
                self.positions[place].risk.volatility = found;
                return 0;
            }
            Ok(Appraisal::Value(Some(found))) => self.take_value(place, *found),
            Ok(Appraisal::Value(None)) => lacks_volatility(&mut self.positions[place]),
            Err(error) => self.positions[place].leave_out(PositionStatus::Invalid, error),
        }
        1
    }
}

fn lacks_volatility(position: &mut Position) {
    let cause = match position.risk.mark {
        Some(mark) => format!("its mark of {} implies no volatility at this spot", short(mark)),
        None => position.mark_fault.take().unwrap_or_else(|| "it has no mark".into()),
    };
    position.leave_out(
        PositionStatus::NoVolatility,
        format!("{cause}; give a smile, or a column volatility"),
    );
}
