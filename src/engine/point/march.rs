//! One vector's solve on one grid: from the payoff back to the point, some steps at a time.

use super::equation::{LaneConstants, StepEquation};
use super::grid::VectorGrid;
use super::kinks;
use super::lane::{Lane, Straight, gather, scatter};
use super::last_days::LastDays;
use super::rate_axis::{DeviationAxis, RATE_AXES};
use super::readout::{self, Readings, Surroundings};
use super::resolution::{Breadth, Precision};
use super::rungs::Expanse;
use super::schedule::TimeLevel;
use super::step::Stepper;
use crate::math::instruction_set::InstructionSet;
use crate::math::lanes::{Isa, Kernel, Lanes};

/// The exercise boundary is near the point while it is within this many standard deviations.
const NEAR: f64 = 2.0;
/// The share of the life beyond which no time to the boundary is told from another.
const FARTHEST: f64 = 1.0 / 8.0;

/// A solve that has begun.
pub(super) trait Marching: Send {
    /// Takes steps for about this much `work`. At the point, it gives each lane's readings.
    fn advance(&mut self, work: usize) -> Option<Vec<Readings>>;
}

/// How many lanes a vector of this `precision` has.
pub(super) fn width(precision: Precision, instruction_set: InstructionSet) -> usize {
    struct Widths;
    impl Kernel for Widths {
        type Output = [usize; 2];
        fn run<I: Isa>(self, isa: I) -> Self::Output {
            fn of<L: Lanes>(_: L) -> usize {
                L::WIDTH
            }
            [of(isa.single_register()), of(isa.double_register())]
        }
    }
    instruction_set.run(Widths)[usize::from(precision == Precision::Double)]
}

/// Starts on `lanes`, which fit in one vector, and agree in their shape, rates and precision.
pub(super) fn start(lanes: Vec<Lane>, instruction_set: InstructionSet) -> Box<dyn Marching> {
    struct Start(Vec<Lane>);
    impl Kernel for Start {
        type Output = Box<dyn Marching>;
        #[inline(always)]
        fn run<I: Isa>(self, isa: I) -> Self::Output {
            match self.0[0].resolution.precision {
                Precision::Single => Box::new(VectorMarch::new(isa, isa.single_register(), self.0)),
                Precision::Double => Box::new(VectorMarch::new(isa, isa.double_register(), self.0)),
            }
        }
    }
    instruction_set.run(Start(lanes))
}

struct VectorMarch<I, L> {
    isa: I,
    lanes: Vec<Lane>,
    constants: LaneConstants<L>,
    axis: &'static DeviationAxis,
    grid: VectorGrid<L>,
    stepper: Stepper<L>,
    /// The index of the next step.
    next: usize,
    /// As [`GridValue::hitting_time`](readout::GridValue::hitting_time), so far.
    hitting_time: L,
    /// The last step's derivative in the time left, at the centre and the expected rate.
    time_derivative: L,
}

impl<I: Isa, L: Lanes> Marching for VectorMarch<I, L> {
    fn advance(&mut self, work: usize) -> Option<Vec<Readings>> {
        self.isa.enter(
            #[inline(always)]
            || self.take_steps(work),
        )
    }
}

impl<I: Isa, L: Lanes> VectorMarch<I, L> {
    #[inline(always)]
    fn new(isa: I, zero: L, lanes: Vec<Lane>) -> Self {
        let axis = &RATE_AXES[lanes[0].resolution.rates];
        let [scale, level, hitting_time] = gather(zero, &lanes, &|lane| {
            let Lane { option, schedule, .. } = lane;
            [
                -option.slope * option.axis_scale,
                lane.centre(schedule.start.paid),
                FARTHEST * option.life(),
            ]
        });
        let mut grid = VectorGrid::new(&lanes[0].schedule.shape.spots, scale, axis.nodes.len());
        grid.place_nodes(level);
        let has_two_boundaries = lanes[0].schedule.shape.has_two_boundaries;
        let stepper = Stepper::new(&grid, axis, lanes[0].resolution.drift, has_two_boundaries);
        let constants = LaneConstants::new(zero, &lanes);
        Self {
            isa,
            lanes,
            constants,
            axis,
            grid,
            stepper,
            next: 0,
            hitting_time,
            time_derivative: zero,
        }
    }

    #[inline(always)]
    fn take_steps(&mut self, work: usize) -> Option<Vec<Readings>> {
        let schedule = self.lanes[0].schedule.clone();
        let (shape, mut done) = (&schedule.shape, 0);
        while let Some(step) = shape.steps.get(self.next) {
            if done > work {
                return None;
            }
            if self.next == 0 || shape.steps[self.next - 1].ends_at_event {
                self.start_period(shape.starts_by_formula);
            }
            self.grid.narrow(step.reach);
            self.take_step();
            (self.next, done) = (self.next + 1, done + 2 * step.reach * self.grid.rates);
        }
        self.watch_boundary(&|lane| {
            let step = lane.schedule.last_step();
            (step.to, lane.option.is_open_until(&step.period))
        });
        Some(match self.lanes[0].resolution.mesh.breadth {
            Breadth::Centre => self.read_centre(),
            Breadth::Ladder => Expanse::of(&self.grid).read(&self.lanes),
        })
    }

    /// Crosses the event before the next step: the expiry, a dividend or an exercise date.
    #[inline(always)]
    fn start_period(&mut self, starts_by_formula: bool) {
        let (any, next) = (self.grid.level, self.next);
        // The time of the event, with the nodes where they are before it.
        let before = &|lane: &Lane| match next.checked_sub(1) {
            None => lane.schedule.start,
            Some(last) => {
                let steps = &lane.schedule.steps;
                TimeLevel { paid: steps[next].to.paid, ..steps[last].to }
            }
        };
        let may_exercise =
            |lane: &Lane| lane.option.has_last_chance_at(&lane.schedule.steps[next].period);
        let last_chance = &|lane: &Lane| (before(lane), may_exercise(lane));
        let is_by_formula = next == 0 && starts_by_formula;
        let last_days = if is_by_formula { Some(LastDays::new(any, &self.lanes)) } else { None };
        if let Some(last_days) = &last_days {
            last_days.fill(&mut self.grid, self.axis);
        } else if next == 0 {
            self.expire();
        } else {
            self.pay_dividend(before);
        }
        if (next > 0 || starts_by_formula) && self.lanes.iter().any(may_exercise) {
            self.watch_boundary(last_chance);
            let floor = self.floor(last_chance);
            kinks::exercise(&mut self.grid, floor);
        }
        if let Some(last_days) = &last_days {
            last_days.average(&mut self.grid);
        }
        self.grid.guess.copy_from_slice(&self.grid.values);
    }

    #[inline(always)]
    fn expire(&mut self) {
        let [at_centre, slope] = gather(self.grid.level, &self.lanes, &|lane| {
            let payoff = lane.payoff(&lane.schedule.expiry);
            [payoff.at_centre, payoff.slope]
        });
        kinks::expire(&mut self.grid, Straight { at_centre, slope }, self.constants.removed);
    }

    /// Goes from the end of the last step to just `before` the dividend there.
    #[inline(always)]
    fn pay_dividend(&mut self, before: &dyn Fn(&Lane) -> TimeLevel) {
        let last = self.next - 1;
        let after = |lane: &Lane| lane.schedule.steps[last].to;
        self.watch_boundary(&|lane| {
            (after(lane), lane.option.is_open_until(&lane.schedule.steps[last].period))
        });
        let [level, drop, removed] = gather(self.grid.level, &self.lanes, &|lane| {
            let level = lane.centre(before(lane).paid);
            let removed = lane.removed() * lane.payoff(&after(lane)).slope;
            [level, level - lane.centre(after(lane).paid), removed]
        });
        kinks::pay_dividend(&mut self.grid, level, drop, removed);
    }

    /// Each lane's [floor](Lane::floor), given its time and whether it may be exercised `then`.
    #[inline(always)]
    fn floor(&self, then: &dyn Fn(&Lane) -> (TimeLevel, bool)) -> Straight<L> {
        let [at_centre, slope] = gather(self.grid.level, &self.lanes, &|lane| {
            let (level, may_exercise) = then(lane);
            let floor = lane.floor::<L::Element>(&level, may_exercise);
            [floor.at_centre, floor.slope]
        });
        Straight { at_centre, slope }
    }

    #[inline(always)]
    fn take_step(&mut self) {
        let Self { isa, lanes, constants, grid, stepper, next, .. } = self;
        let equation = &StepEquation::new(lanes, constants, *next, grid.level);
        let centre = grid.values.len() / 2;
        let (last, guess) = (grid.values[centre], grid.guess[centre]);
        stepper.take(*isa, equation, grid);
        self.time_derivative =
            equation.new * (grid.values[centre] - guess) + equation.frequency * (guess - last);
    }

    /// Notes when the spot or the rate could come [`NEAR`] the exercise boundary, where that is `now`.
    #[inline(always)]
    fn watch_boundary(&mut self, now: &dyn Fn(&Lane) -> (TimeLevel, bool)) {
        let is_soon = |lane: &Lane| now(lane).0.time < FARTHEST * lane.option.life();
        if !self.lanes.iter().any(is_soon) {
            return;
        }
        let (grid, floor) = (&self.grid, self.floor(now));
        let [time, by_spot, by_rate] = gather(grid.level, &self.lanes, &|lane| {
            let (option, (level, _)) = (&lane.option, now(lane));
            let by_rate = level.rate_width / option.expiry().rate_volatility;
            [level.time, option.stock.volatility.recip(), by_rate.min(1e6)]
        });
        let (centre, middle) = (grid.centre(), grid.rates / 2);
        let own = side_of_boundary(grid, floor, centre, middle);
        let (zero, mut root_time) = (time.constant(0.0), time.constant(1e6));
        for node in grid.centre() + 1 - grid.reach..grid.centre() + grid.reach {
            let distance = (grid.nodes[node].origin.abs() * by_spot).min(root_time);
            let sides = own * side_of_boundary(grid, floor, node, middle);
            root_time = sides.if_below(zero, distance, root_time);
        }
        for (rate, node) in self.axis.nodes.iter().enumerate() {
            let distance = (by_rate * node.position.abs()).min(root_time);
            let sides = own * side_of_boundary(grid, floor, centre, rate);
            root_time = sides.if_below(zero, distance, root_time);
        }
        let hitting_time = (root_time * root_time * NEAR.powi(-2)).max(time);
        self.hitting_time = self.hitting_time.min(hitting_time);
    }

    #[inline(always)]
    fn read_centre(&self) -> Vec<Readings> {
        let (grid, centre, middle) = (&self.grid, self.grid.centre(), self.grid.rates / 2);
        let mut surroundings = Surroundings {
            hitting_time: scatter(self.hitting_time),
            time_derivative: scatter(self.time_derivative),
            ..Surroundings::default()
        };
        for node in centre - readout::REACH..=centre + readout::REACH {
            surroundings.offsets.push(scatter(grid.nodes[node].offset));
            surroundings.by_spot.push(scatter(grid.value(node, middle)));
        }
        for rate in
            middle.saturating_sub(readout::REACH)..grid.rates.min(middle + readout::REACH + 1)
        {
            surroundings.by_rate.push(scatter(grid.value(centre, rate)));
        }
        surroundings.read(&self.lanes)
    }
}

/// 1 where the option is held, and −1 where it is exercised.
#[inline(always)]
fn side_of_boundary<L: Lanes>(
    grid: &VectorGrid<L>,
    floor: Straight<L>,
    node: usize,
    rate: usize,
) -> L {
    let floor = floor.at(grid.nodes[node].offset);
    let least = floor.constant(0.0).if_below(floor, floor + readout::ON_THE_FLOOR, floor);
    least.if_below(grid.value(node, rate), floor.constant(1.0), floor.constant(-1.0))
}
