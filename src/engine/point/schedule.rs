//! The steps of one grid with the moving frame at each, laid out once for all options of an expiry.

use std::sync::{Arc, Mutex};

use super::events::Event;
use super::expiry::{ExpiryMarket, MovingFrame};
use super::rate_axis::Fan;
use super::resolution::SpotTimeMesh;
use super::spot_axis::SpotAxis;
use super::time_axis::{self, Kinks};
use super::tuning::{LEAST_REACH_SHARE, SECOND_BOUNDARY_GAIN};
use crate::lock::lock;
use crate::math::normal;

/// A schedule of this many steps takes a few megabytes, and no grid on it is within the work limit.
const MOST_STEPS: usize = 40_000;

/// BDF2 with uneven steps. The derivative in the time left is `new·(u − g) + frequency·(g − u₁)`,
/// where `g = u₁ + ratio·(u₁ − u₂)` extrapolates the last two values.
#[derive(Debug, Clone, Copy)]
pub(super) struct Bdf2 {
    /// This step's length over the last one's.
    pub(super) ratio: f64,
    /// One over its length.
    pub(super) frequency: f64,
    pub(super) new: f64,
}

impl Bdf2 {
    /// After an infinite `last_length` this is the implicit Euler step, which starts each period.
    fn new(length: f64, last_length: f64) -> Self {
        let (ratio, frequency) = (length / last_length, length.recip());
        Self { ratio, frequency, new: frequency * (1.0 + 2.0 * ratio) / (1.0 + ratio) }
    }

    /// The derivative of a quantity that was `earlier`, then `last`, and is now `new`.
    fn derivative(&self, earlier: f64, last: f64, new: f64) -> f64 {
        let extrapolated = self.ratio * (last - earlier);
        self.new * (new - last - extrapolated) + self.frequency * extrapolated
    }
}

/// A time that a grid reaches.
#[derive(Debug, Clone, Copy)]
pub(super) struct TimeLevel {
    pub(super) time: f64,
    pub(super) frame: MovingFrame,
    /// The width of the rate's nodes.
    pub(super) rate_width: f64,
    /// The sum of the dividends before this period, each deflated.
    pub(super) paid: f64,
}

/// One step back in time.
#[derive(Debug, Clone, Copy)]
pub(super) struct ScheduledStep {
    /// The time that it goes back to.
    pub(super) to: TimeLevel,
    pub(super) scheme: Bdf2,
    /// The frame at its end, less that at its start.
    pub(super) frame_change: MovingFrame,
    /// The scheme's own derivative of the frame.
    pub(super) frame_derivative: MovingFrame,
    /// The event that ends its period.
    pub(super) period: Event,
}

/// What must agree between grids for one vector to solve them. Their markets and times need not.
#[derive(Debug, PartialEq)]
pub(super) struct GridShape {
    pub(super) spots: SpotAxis,
    pub(super) steps: Vec<StepShape>,
    /// Whether a formula stands in for the steps of the last period.
    pub(super) starts_by_formula: bool,
    /// Whether the exercise region may stop short of the end that is deep in the money.
    pub(super) has_two_boundaries: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct StepShape {
    /// The cells on either side of the centre that the spot can have reached. To drop the others
    /// saves a quarter of the work.
    pub(super) reach: usize,
    /// Whether the step ends at an event, which is crossed before the next.
    pub(super) ends_at_event: bool,
}

/// The steps from an expiry back to the point.
#[derive(Debug)]
pub(super) struct Schedule {
    pub(super) shape: GridShape,
    pub(super) fan: Fan,
    pub(super) expiry: TimeLevel,
    /// Where the steps start: at the expiry, or just before the last event.
    pub(super) start: TimeLevel,
    pub(super) steps: Vec<ScheduledStep>,
    /// The values that a solve computes for each rate.
    pub(super) work: usize,
    /// The greatest of a step's length times the square of the rates' width, over the relative variance.
    pub(super) drift_stiffness: f64,
}

impl Schedule {
    fn new(expiry: &ExpiryMarket, mesh: SpotTimeMesh, kinks: Kinks) -> Option<Self> {
        let starts_by_formula = kinks == Kinks::AfterFormula;
        let (spots, fan) = (SpotAxis::new(mesh), Fan::new(expiry, mesh.concentration));
        let level = |time: f64, paid: f64| {
            let (frame, decay) = expiry.frame(time);
            TimeLevel { time, frame, rate_width: fan.width(&decay), paid }
        };
        let least_share = LEAST_REACH_SHARE * mesh.concentration.scale().powi(2);
        let at_expiry = level(expiry.life(), expiry.dividends_to_come);
        let (mut steps, mut shapes) = (Vec::new(), Vec::new());
        let (mut paid, mut start) = (expiry.dividends_to_come, None);
        let periods = expiry.events.iter().enumerate().rev().skip(starts_by_formula.into());
        for (index, event) in periods {
            let mut last = level(event.time, 0.0);
            paid = if index == 0 { 0.0 } else { paid - last.frame.deflate(event.dividend) };
            start.get_or_insert(TimeLevel { paid, ..last });
            let begins = index.checked_sub(1).map_or(0.0, |before| expiry.events[before].time);
            let most_steps = MOST_STEPS - steps.len();
            let times = time_axis::times(expiry, mesh, [begins, event.time], kinks, most_steps)?;
            let (mut earlier, mut last_length) = (last.frame, f64::INFINITY);
            for (taken, &time) in times[1..].iter().enumerate() {
                let (to, length) = (level(time, paid), last.time - time);
                let scheme = Bdf2::new(length, last_length);
                let derivative = |part: fn(MovingFrame) -> f64| {
                    scheme.derivative(part(earlier), part(last.frame), part(to.frame))
                };
                steps.push(ScheduledStep {
                    to,
                    scheme,
                    frame_change: to.frame.less(last.frame),
                    frame_derivative: MovingFrame {
                        discount: derivative(|frame| frame.discount),
                        retained: derivative(|frame| frame.retained),
                    },
                    period: *event,
                });
                // This is no earlier than the step's start under any grading, so puts and calls agree.
                let clock = taken as f64 / (times.len() - 1) as f64;
                let latest = last.time.max(event.time - (event.time - begins) * clock * clock);
                shapes.push(StepShape {
                    reach: spots.reach(expiry.share_of([0.0, latest], expiry.life()) + least_share),
                    ends_at_event: time == begins && index > 0,
                });
                (earlier, last, last_length) = (last.frame, to, length);
            }
        }
        let has_two_boundaries = second_boundary_gain(expiry) > SECOND_BOUNDARY_GAIN;
        let nodes: usize = shapes.iter().map(|step| 2 * step.reach + 1).sum();
        let stiffness = |step: &ScheduledStep| {
            (step.to.rate_width / step.period.relative_volatility).powi(2) / step.scheme.frequency
        };
        Some(Self {
            drift_stiffness: steps.iter().map(stiffness).fold(0.0, f64::max),
            shape: GridShape { spots, steps: shapes, starts_by_formula, has_two_boundaries },
            fan,
            expiry: at_expiry,
            start: start?,
            steps,
            work: if has_two_boundaries { 2 * nodes } else { nodes },
        })
    }

    /// The step that ends at the point.
    pub(super) fn last_step(&self) -> &ScheduledStep {
        self.steps.last().expect("the first period has steps")
    }
}

/// A second boundary needs a negative yield and a negative rate. This is the scale of what exercise
/// earns there, as a share of the strike.
fn second_boundary_gain(expiry: &ExpiryMarket) -> f64 {
    let deviation = expiry.rate_deviation().max(f64::MIN_POSITIVE);
    let chance = normal::cdf(-expiry.expected_rates.0 / deviation);
    -expiry.market.dividend_yield * expiry.life() * chance
}

/// An expiry, with the schedules that its options have asked for so far.
#[derive(Debug)]
pub(crate) struct Schedules {
    pub(super) expiry: ExpiryMarket,
    known: Mutex<Vec<(ScheduleKey, Option<Arc<Schedule>>)>>,
}

type ScheduleKey = (SpotTimeMesh, Kinks);

impl Schedules {
    pub(super) fn new(expiry: ExpiryMarket) -> Arc<Self> {
        Arc::new(Self { expiry, known: Mutex::default() })
    }

    /// The schedule of `mesh`, unless it has far too many steps.
    pub(super) fn get(&self, mesh: SpotTimeMesh, kinks: Kinks) -> Option<Arc<Schedule>> {
        let (key, mut known) = ((mesh, kinks), lock(&self.known));
        if let Some((_, schedule)) = known.iter().find(|(other, _)| *other == key) {
            return schedule.clone();
        }
        let schedule = Schedule::new(&self.expiry, mesh, kinks).map(Arc::new);
        known.push((key, schedule.clone()));
        schedule
    }
}
