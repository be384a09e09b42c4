//! One solve on one grid: from the payoff back to the point.

use super::discretisation::PointDiscretisation;
use super::kinks;
use super::last_days::LastDays;
use super::obstacle::Obstacle;
use super::option::PointOption;
use super::readout::{GridValue, Readout};
use super::step::{Bdf2, TimeStep};
use super::time_axis::{DividendPeriod, MovingFrame};
use super::workspace::Workspace;
use crate::engine::{Cancel, Context};
use crate::error::Error;
use crate::math::lanes::{Isa, Kernel};

/// A second boundary needs a negative rate. Where that is further off than this many widths, one
/// sweep's first-order error in it is lost in the extrapolation's.
const RATE_IN_REACH: f64 = 2.5;
/// The exercise boundary is near the point while it is within this many standard deviations.
const NEAR: f64 = 2.0;
/// Rates that span this share of a later time's width show all of its roughness.
const VISIBLE: f64 = 0.45;
/// What is hidden has yet to be smoothed, and counts for this share of itself.
const HIDDEN: f64 = 0.5;
/// What mean reversion has smoothed away counts for this share, in each span of the rate's memory.
const FORGOTTEN: f64 = 0.1;
/// An implicit step spreads further than the spot does, so the grid keeps the reach of this much more
/// of the option's life.
const NARROWEST: f64 = 0.03;

/// Solves `option` on one grid: that of `discretisation`, with each cell and step cut into `parts`.
pub(super) fn march(
    option: &PointOption,
    discretisation: &PointDiscretisation,
    parts: usize,
    context: &Context,
) -> Result<GridValue, Error> {
    Workspace::with(|grid| {
        context.instruction_set.run(March {
            option,
            discretisation,
            parts,
            cancel: &context.cancel,
            grid,
            frame: MovingFrame::new(option, discretisation.times.fan, option.life()),
            scheme: Bdf2::new(1.0, f64::INFINITY),
            encounter: option.life(),
            hidden_roughness: 0.0,
            forgotten_roughness: 0.0,
        })
    })
}

struct March<'a> {
    option: &'a PointOption<'a>,
    discretisation: &'a PointDiscretisation,
    parts: usize,
    cancel: &'a Cancel,
    grid: &'a mut Workspace,
    /// At the time that has been reached.
    frame: MovingFrame,
    /// That of the last step.
    scheme: Bdf2,
    /// As [`GridValue::encounter`], so far.
    encounter: f64,
    /// The most roughness along the rate that will not show at the point, so far.
    hidden_roughness: f64,
    /// The sum of what mean reversion has smoothed away before it could spread to the centre.
    forgotten_roughness: f64,
}

impl Kernel for March<'_> {
    type Output = Result<GridValue, Error>;

    #[inline(always)]
    fn run<I: Isa>(mut self, isa: I) -> Self::Output {
        let (option, PointDiscretisation { times, spots, .. }) = (self.option, self.discretisation);
        let rates = self.discretisation.rates();
        // Without noise the rates do not mix, and three of them give the rate delta.
        let is_noisy = option.rate_volatility > 0.0;
        let lanes = if is_noisy { rates.nodes.len() } else { 3_usize.next_multiple_of(I::WIDTH) };
        self.grid.reset(spots, self.parts, lanes);

        let mut later_period: Option<&DividendPeriod> = None;
        for period in times.periods.iter().rev() {
            self.grid.place_nodes(period.paid, option.stock().volatility);
            match later_period.replace(period) {
                None if period.is_by_formula() => continue,
                None => kinks::exercise(self.grid, self.payoff()),
                Some(last) if last.is_by_formula() => self.cross_by_formula(last, period.paid),
                Some(later) => {
                    kinks::exhaustion(self.grid, later.paid);
                    // A put gains from the drop, and is never exercised just before it.
                    if self.option.is_american() && option.slope() > 0.0 {
                        self.watch_boundary(self.payoff());
                        kinks::exercise(self.grid, self.payoff());
                    }
                }
            }
            self.cross(isa, period)?;
        }
        let readout = Readout {
            option,
            grid: self.grid,
            rate_spacing: -option.slope() * self.frame.width * rates.spacing,
            fan: times.fan,
            obstacle: self.obstacle(),
            scheme: self.scheme,
        };
        Ok(readout.read(self.encounter, self.hidden_roughness.max(self.forgotten_roughness)))
    }
}

impl March<'_> {
    /// Takes the steps from the end of `period` back to its start.
    #[inline(always)]
    fn cross<I: Isa>(&mut self, isa: I, period: &DividendPeriod) -> Result<(), Error> {
        let (option, stock, fan) =
            (self.option, self.option.stock(), self.discretisation.times.fan);
        // The rate's nodes reach further on one side, which is turned to where the option is held.
        let orientation = -option.slope();
        let mut last_length = f64::INFINITY;
        for (index, time) in period.times(self.parts).enumerate() {
            let (later, later_payoff, length) = (self.frame, self.payoff(), self.frame.time - time);
            if length <= 0.0 {
                continue;
            }
            self.cancel.check()?;
            self.frame = MovingFrame::new(option, fan, time);
            self.scheme = Bdf2::new(length, std::mem::replace(&mut last_length, length));
            let MovingFrame { width, discount, .. } = self.frame;
            let expected_rate = (discount / later.discount - 1.0) / length;
            let node_volatility = option.rate_volatility / width;
            let diffusion = 0.5 * node_volatility * node_volatility;
            let step = TimeStep {
                scheme: self.scheme,
                rates: self.discretisation.rates(),
                width: orientation * width,
                diffusion,
                pull: -fan.share * diffusion,
                covariance: orientation * stock.correlation * stock.volatility * node_volatility,
                obstacle: self.obstacle(),
                obstacle_change: self.payoff().less(later_payoff),
                has_two_boundaries: self.option.is_american()
                    && stock.dividend_yield < 0.0
                    && expected_rate < RATE_IN_REACH * width,
            };
            step.take(isa, self.grid);
            if index % self.parts == 0 {
                if option.is_american() {
                    self.watch_boundary(step.obstacle);
                    self.watch_roughness(length * self.parts as f64);
                }
                self.narrow();
            }
        }
        Ok(())
    }

    /// Goes from the expiry back to just before the dividend that starts the `last` period. The
    /// dividends before that one take `paid` from each node.
    fn cross_by_formula(&mut self, last: &DividendPeriod, paid: f64) {
        let (option, expiry) = (self.option, self.frame);
        self.frame = MovingFrame::new(option, self.discretisation.times.fan, last.start);
        let last_days = LastDays {
            option,
            years: expiry.time - last.start,
            discount: expiry.discount / self.frame.discount,
            payoff: self.payoff(),
            drop: last.paid - paid,
        };
        let (width, nodes) = (
            -option.slope() * self.frame.width,
            self.discretisation.rates().middle(self.grid.rates),
        );
        last_days.fill(self.grid, nodes.iter().map(|node| width * node));
        kinks::exhaustion(self.grid, last.paid);
        if option.is_american() {
            self.watch_boundary(self.payoff());
        }
    }

    /// Drops the nodes that the spot cannot have reached by now, which saves a quarter of the work.
    fn narrow(&mut self) {
        if self.frame.time > 0.0 {
            let share = self.frame.time / self.option.life()
                + NARROWEST * self.discretisation.sizing.focus.powi(2);
            self.grid.narrow(
                self.discretisation.spots.cells_within(share).map(|cells| cells * self.parts),
            );
        }
    }

    /// The discounted payoff at the time that has been reached.
    fn payoff(&self) -> Obstacle {
        let scale = self.option.slope() * self.frame.discount;
        Obstacle { intercept: -scale, slope: scale * self.frame.forward }
    }

    fn obstacle(&self) -> Obstacle {
        if self.option.is_american() { self.payoff() } else { Obstacle::NONE }
    }

    /// The rates at the point are too close together to show a kink of this time, if they are drawn in
    /// or if mean reversion forgets them. It is `years` since the last look.
    fn watch_roughness(&mut self, years: f64) {
        let (option, MovingFrame { time, width, .. }) = (self.option, self.frame);
        if option.rate_volatility > 0.0 {
            let at_point = self.discretisation.times.fan.initial;
            let kept = (-option.mean_reversion * time).exp();
            let seen = at_point * kept / (VISIBLE * width);
            self.hidden_roughness =
                self.hidden_roughness.max(HIDDEN * (1.0 - seen) * self.grid.roughness());
            if kept < VISIBLE {
                // Each span of the rate's memory adds an error of its own, at whatever spot.
                let spans = option.mean_reversion * years * (1.0 - kept / VISIBLE);
                let deviation = option.stock().volatility * time.sqrt();
                self.forgotten_roughness +=
                    FORGOTTEN * spans * self.grid.mean_roughness(deviation, self.parts);
            }
        }
    }

    /// Notes when the spot or the rate could come [`NEAR`] the exercise boundary, where that is now.
    fn watch_boundary(&mut self, obstacle: Obstacle) {
        let rate_spacing = self.frame.width * self.discretisation.rates().spacing;
        let by_spot = self
            .grid
            .offset_of_boundary(obstacle)
            .map(|offset| offset.abs() / self.option.stock().volatility);
        let by_rate = self
            .grid
            .rates_to_boundary(obstacle)
            .map(|count| count * rate_spacing / self.option.rate_volatility);
        for root_time in by_spot.into_iter().chain(by_rate) {
            self.encounter = self.encounter.min((root_time / NEAR).powi(2).max(self.frame.time));
        }
    }
}
