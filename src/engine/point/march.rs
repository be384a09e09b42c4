//! One solve on one grid: from the payoff back to the point.

use super::discretisation::{PointDiscretisation, Resolution};
use super::obstacle::Obstacle;
use super::option::PointOption;
use super::rate_axis::RATE_AXES;
use super::readout::{GridValue, Readout};
use super::step::{Bdf2, TimeStep};
use super::time_axis::{DividendPeriod, MovingFrame};
use super::workspace::Workspace;
use super::{dividend, kinks};
use crate::engine::{Cancel, Context};
use crate::error::Error;
use crate::math::lanes::{Isa, Kernel};

/// A second boundary needs a negative rate. Where that is further off than this many widths, one
/// sweep's first-order error in it is lost in the extrapolation's.
const RATE_IN_REACH: f64 = 2.5;
/// The exercise boundary is near the point while it is within this many standard deviations.
const NEAR: f64 = 2.0;

/// When the holder may exercise.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Exercise {
    American,
    European,
}

/// Solves `option` on one grid.
pub(super) fn march(
    option: &PointOption,
    exercise: Exercise,
    discretisation: &PointDiscretisation,
    resolution: Resolution,
    context: &Context,
) -> Result<GridValue, Error> {
    Workspace::with(|grid| {
        context.instruction_set.run(March {
            option,
            exercise,
            discretisation,
            resolution,
            cancel: &context.cancel,
            grid,
            frame: MovingFrame::new(option, discretisation.sizing.focus, option.life()),
            scheme: Bdf2::new(1.0, f64::INFINITY),
            encounter: option.life(),
        })
    })
}

struct March<'a> {
    option: &'a PointOption<'a>,
    exercise: Exercise,
    discretisation: &'a PointDiscretisation,
    resolution: Resolution,
    cancel: &'a Cancel,
    grid: &'a mut Workspace,
    /// At the time that has been reached.
    frame: MovingFrame,
    /// That of the last step.
    scheme: Bdf2,
    /// As [`GridValue::encounter`], so far.
    encounter: f64,
}

impl Kernel for March<'_> {
    type Output = Result<GridValue, Error>;

    #[inline(always)]
    fn run<I: Isa>(mut self, isa: I) -> Self::Output {
        let (option, PointDiscretisation { timeline, spots, .. }) =
            (self.option, self.discretisation);
        let rates = &RATE_AXES[self.resolution.rates];
        // Without noise the rates do not mix, and three of them give the rate delta.
        let is_noisy = option.rate_volatility > 0.0;
        let lanes = if is_noisy { rates.nodes.len() } else { 3_usize.next_multiple_of(I::WIDTH) };
        self.grid.reset(spots, self.resolution.cells, lanes, option.stock().volatility);

        let mut later_period: Option<&DividendPeriod> = None;
        for period in timeline.periods.iter().rev() {
            let payoff = self.payoff(period);
            match later_period.replace(period) {
                None => kinks::exercise(self.grid, payoff),
                Some(later) => {
                    let drop = later.dividend / (later.base * self.frame.growth);
                    dividend::go_back_over(isa, self.grid, period.base / later.base, drop);
                    // A put gains from the drop, and is never exercised just before it.
                    if self.exercise == Exercise::American && option.slope() > 0.0 {
                        self.watch_boundary(payoff);
                        kinks::exercise(self.grid, payoff);
                    }
                }
            }
            self.cross(isa, period)?;
        }
        let readout = Readout {
            option,
            grid: self.grid,
            rate_spacing: -option.slope() * self.frame.width * rates.spacing,
            obstacle: self.obstacle(&timeline.periods[0]),
            scheme: self.scheme,
        };
        Ok(readout.read(self.encounter))
    }
}

impl March<'_> {
    /// Takes the steps from the end of `period` back to its start.
    #[inline(always)]
    fn cross<I: Isa>(&mut self, isa: I, period: &DividendPeriod) -> Result<(), Error> {
        let (option, stock) = (self.option, self.option.stock());
        // The rate's nodes reach further on one side, which is turned to where the option is held.
        let orientation = -option.slope();
        let mut last_length = f64::INFINITY;
        for (index, time) in period.times(self.resolution.steps).enumerate() {
            let (later, length) = (self.frame, self.frame.time - time);
            if length <= 0.0 {
                continue;
            }
            self.cancel.check()?;
            self.frame = MovingFrame::new(option, self.discretisation.sizing.focus, time);
            self.scheme = Bdf2::new(length, std::mem::replace(&mut last_length, length));
            let MovingFrame { width, discount, .. } = self.frame;
            let expected_rate = (discount / later.discount - 1.0) / length;
            let node_volatility = option.rate_volatility / width;
            let step = TimeStep {
                scheme: self.scheme,
                rates: &RATE_AXES[self.resolution.rates],
                width: orientation * width,
                rate_variance: node_volatility * node_volatility,
                covariance: orientation * stock.correlation * stock.volatility * node_volatility,
                obstacle: self.obstacle(period),
                has_two_boundaries: self.exercise == Exercise::American
                    && stock.dividend_yield < 0.0
                    && expected_rate < RATE_IN_REACH * width,
            };
            step.take(isa, self.grid);
            if self.exercise == Exercise::American && index % self.resolution.steps == 0 {
                self.watch_boundary(step.obstacle);
            }
        }
        Ok(())
    }

    /// The discounted payoff at the time that has been reached.
    fn payoff(&self, period: &DividendPeriod) -> Obstacle {
        let scale = self.option.slope() * self.frame.discount;
        Obstacle { intercept: -scale, slope: scale * period.base * self.frame.growth }
    }

    fn obstacle(&self, period: &DividendPeriod) -> Obstacle {
        if self.exercise == Exercise::American { self.payoff(period) } else { Obstacle::NONE }
    }

    /// Notes when the spot could come [`NEAR`] the exercise boundary, where that is now.
    fn watch_boundary(&mut self, obstacle: Obstacle) {
        if let Some(distance) = self.grid.distance_to_boundary(obstacle) {
            let travel_time = (distance / (NEAR * self.option.stock().volatility)).powi(2);
            self.encounter = self.encounter.min(travel_time.max(self.frame.time));
        }
    }
}
