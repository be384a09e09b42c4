//! Which grids to try next, and when to stop.

use super::estimate;
use super::goal::Goal;
use super::lane::Lane;
use super::option::PointOption;
use super::queue::{GridQueue, Round};
use super::rate_correction::RateCorrection;
use super::readout::{Readings, SolvedGrid};
use super::resolution::{Drift, MeshConcentration, Precision, Resolution, Stability};
use super::safety::{OptionFactors, SafetyFactors};
use super::sizing::{self, Sizing};
use super::tuning::{
    FOCUS_RATIO, GUESSED_RATE_CHANGE, LADDER_LEVELS, LEAST_RATE_WIDTH, LEAST_ROUGH_LEVEL,
    MOST_CONCENTRATION, RATE_NODES, SHARE_OF_CORRECTIONS, SHARE_OF_RATES, SHARE_OF_ROUNDING,
};
use crate::engine::ContinuationValue;

/// The values that one grid may hold. Each takes three vectors, so a thread keeps under 4 MB.
const MOST_VALUES: usize = 28_000;
/// The work of a pair of rates, as a multiple of that of the one with fewer.
const PAIR_WORK: usize = 3;
/// A goal under this share of the strike takes double precision.
const LEAST_SINGLE_GOAL: f64 = 2e-6;

/// The value of one try, and the grids that gave it.
#[derive(Debug, Clone)]
pub(crate) struct Refined {
    pub(super) value: ContinuationValue,
    /// The estimate of the error in each part of `value`.
    pub(super) error: ContinuationValue,
    sizing: Sizing,
    pub(super) grids: [SolvedGrid; 3],
    pub(super) rates: RateCorrection,
    /// The cheapest two grids that may do for a slope: as a rule with three rates, and a level coarser.
    pub(super) cheapest: [SolvedGrid; 2],
    /// The size of the change that the next more rates made to three.
    pub(super) of_three_rates: ContinuationValue,
}

impl Refined {
    pub(super) fn is_exercised(&self) -> bool {
        self.grids[2].point.is_exercised
    }
}

/// The reading that is being refined: the point's own, or that of one rung of a ladder.
struct Subject {
    /// Its place among the [`Readings`] of a grid.
    index: usize,
    /// The level of its first try.
    first_level: usize,
    /// Whether its value has a kink along the rate, across which more rates converge slowly.
    has_rate_kink: bool,
}

impl Subject {
    /// The value of the option `read`, on the grids of the option `solved`.
    fn new(solved: &PointOption, index: usize, read: &PointOption, goal: Goal) -> Self {
        // A search checks each of its prices by the next, so only an answer must not be close by chance.
        let is_rough = (goal.has_greeks() || goal.is_summed) && read.has_rough_rate_delta();
        let usual = Sizing::usual(solved, goal).level;
        Self {
            index,
            first_level: if is_rough { usual.max(LEAST_ROUGH_LEVEL) } else { usual },
            // With the Greeks, the rate delta's own tolerance calls for those rates.
            has_rate_kink: read.turns_on_the_rate() || is_rough && !goal.has_greeks(),
        }
    }
}

/// The search for grids on which one option meets a goal.
pub(super) struct PointRefinement<'a> {
    option: &'a PointOption,
    goal: Goal,
    factors: OptionFactors<'a>,
    is_rough: bool,
    drift: Drift,
    queue: &'a GridQueue,
    /// The values that may still be computed.
    pub(super) budget: usize,
    solved: Vec<Readings>,
    subject: Subject,
    /// The size of the change that each rate axis made, when it was last tried. That of the first is a guess.
    rate_changes: [ContinuationValue; RATE_NODES.len()],
}

impl<'a> PointRefinement<'a> {
    pub(super) fn new(
        option: &'a PointOption,
        goal: Goal,
        factors: &'a SafetyFactors,
        queue: &'a GridQueue,
    ) -> Self {
        let is_rough = goal.has_greeks() && option.has_rough_rate_delta();
        let (factors, drift) = (
            factors.of_option(is_rough, option.expiry().market.correlation),
            sizing::drift(option),
        );
        let (budget, solved, rate_changes) =
            (goal.most_work, Vec::with_capacity(8), Default::default());
        let subject = Subject::new(option, 0, option, goal);
        Self {
            option,
            goal,
            factors,
            is_rough,
            drift,
            queue,
            budget,
            solved,
            subject,
            rate_changes,
        }
    }

    /// As [`Self::run`], for the `rung` of a ladder that has this `index`. It goes on from the grids of the other rungs.
    pub(super) async fn run_at(
        &mut self,
        index: usize,
        rung: &PointOption,
    ) -> Option<Box<Refined>> {
        self.subject = Subject::new(self.option, index, rung, self.goal);
        self.rate_changes = Default::default();
        self.run().await
    }

    /// The first try that meets the goal, or else the closest. `None` if even the first is past the
    /// work limit.
    pub(super) async fn run(&mut self) -> Option<Box<Refined>> {
        if self.option.has_early_exercise() && self.solved.is_empty() {
            self.queue.wait_for(Round::Refinement).await;
        }
        let (mut sizing, mut best) = (self.first_sizing().await, None::<(f64, Box<Refined>)>);
        while let Some(next) = sizing
            && let Some(refined) = self.try_sizing(next).await
        {
            let excess = self.excess(&refined.value, refined.error);
            // Grids that all blur a steep boundary beside the point may well agree.
            let is_blurred = self.is_rough
                && !refined.is_exercised()
                && refined.sizing.concentration
                    < self.concentration_for(&refined).min(MeshConcentration(2));
            if excess <= 1.0 && !is_blurred {
                return Some(refined);
            }
            sizing = self.next_sizing(&refined);
            if best.as_ref().is_none_or(|(least, _)| excess < *least || least.is_nan()) {
                best = Some((excess, refined));
            }
        }
        match best {
            Some((_, refined)) => Some(refined),
            // The usual grids are past a limit, but the least may not be.
            None => self.try_sizing(Sizing::least(self.option)).await,
        }
    }

    /// The coarsest grid shows whether the boundary is near enough to look closer. It is seen only
    /// roughly there, so it must be twice as near.
    async fn first_sizing(&mut self) -> Option<Sizing> {
        let [first] = self.solve([self.resolution(Sizing::least(self.option))]).await?;
        if self.option.turns_on_the_rate() {
            let at_stake =
                first.point.value.rate_delta.abs() * self.option.expiry().rate_deviation();
            self.rate_changes[0].price = GUESSED_RATE_CHANGE * at_stake;
        }
        if self.is_rough && self.option.expiry().rate_deviation() < LEAST_RATE_WIDTH {
            // No noise rounds the kinks between the nodes, so a slope may be off by a whole cell's turn.
            let cell = estimate::rate_spacing(&Lane::new(self.option, first.resolution)?);
            self.rate_changes[0].rate_delta = first.point.rate_gamma.abs() * cell;
        }
        let concentration =
            self.concentration_on(2.0 * first.point.hitting_time).min(MeshConcentration(1));
        Some(Sizing { level: self.subject.first_level, concentration, rates: 0 })
    }

    /// Solves the grids of `sizing`, with more rates if the correction for them is too large to trust.
    async fn try_sizing(&mut self, mut sizing: Sizing) -> Option<Box<Refined>> {
        let mut rates = self.correct_for_rates(sizing).await;
        while self
            .excess(&rates.pairs.last()?[1].point.value, self.factors.of_corrections(rates.earlier))
            > SHARE_OF_CORRECTIONS
        {
            let more = Sizing { rates: sizing.rates + 1, ..sizing };
            match self.correct_for_rates(more).await {
                next if next.pairs.is_empty() => break,
                next => (sizing, rates) = (more, next),
            }
        }
        let level = sizing.level.saturating_sub(1).max(Sizing::least(self.option).level);
        // Where even seven rates were too few, three are no guide to a slope.
        let fewest = Sizing { level, rates: usize::from(sizing.rates > 1), ..sizing };
        let least = if self.is_rough { sizing } else { fewest };
        let all = [sizing, sizing.finer(1)?, sizing.finer(2)?, least, least.finer(1)?];
        let [coarse, middle, fine, cheapest @ ..] =
            self.solve(all.map(|it| self.resolution(it))).await?;

        let grids = [coarse, middle, fine];
        let (value, differences) =
            estimate::extrapolate(&grids, &rates, self.option.spot * self.option.axis_scale);
        let mut error = self.factors.total(&differences) + fine.point.readout_error;
        if !fine.point.is_exercised {
            error = error + estimate::rounding(&Lane::new(self.option, fine.resolution)?, &value);
            if middle.point.is_exercised {
                error = error + middle.point.readout_error;
            }
        }
        Some(Box::new(Refined {
            value,
            error,
            sizing,
            grids,
            rates,
            cheapest,
            of_three_rates: self.rate_changes[1],
        }))
    }

    /// Tries ever more rates than `sizing` has, until they change next to nothing, or the budget would
    /// have no room left for its own grids.
    async fn correct_for_rates(&mut self, sizing: Sizing) -> RateCorrection {
        let mut correction =
            RateCorrection::after(self.rate_changes[sizing.rates], self.subject.has_rate_kink);
        let Some(reserved) = self.work_of(sizing) else { return correction };
        for rates in sizing.rates + 1..RATE_NODES.len() {
            let more = self.probe(Sizing { rates, ..sizing });
            let fewer = Resolution { rates: rates - 1, ..more };
            let is_affordable = |lane: &Lane| reserved + PAIR_WORK * lane.work() <= self.budget;
            let Some(lane) = Lane::new(self.option, fewer).filter(is_affordable) else { break };
            let Some(pair) = self.solve([fewer, more]).await else { break };
            self.rate_changes[rates] = correction.add(pair, estimate::rate_spacing(&lane));
            if self.excess(&pair[1].point.value, self.factors.of_rates(correction.last()))
                <= SHARE_OF_RATES
            {
                break;
            }
        }
        correction
    }

    /// The work of the three grids of `sizing`, if they fit in memory.
    fn work_of(&self, sizing: Sizing) -> Option<usize> {
        let lane = |levels| {
            Lane::new(self.option, sizing.finer(levels)?.resolution(self.option, self.drift))
        };
        (0..3).map(|levels| Some(lane(levels).filter(|it| it.size() <= MOST_VALUES)?.work())).sum()
    }

    /// The grid on which the rates of `sizing` are set against the next fewer.
    fn probe(&self, sizing: Sizing) -> Resolution {
        if sizing.rates == 1 {
            // The other of this pair is one of the try's own grids.
            return self.resolution(sizing);
        }
        // These are dear, so two levels share them, and their steps are only just stable.
        let level = (sizing.level / 2 * 2).max(Sizing::least(self.option).level);
        let mut probe = self.resolution(Sizing { level, ..sizing });
        probe.mesh.stability =
            Stability { rates: sizing.rates, from_refinement: probe.mesh.refinement };
        probe
    }

    /// `None` if nothing finer would help.
    fn next_sizing(&self, last: &Refined) -> Option<Sizing> {
        let Refined { sizing, value, error, grids: [.., finest], rates, .. } = last;
        let is_near = self.concentration_for(last) > sizing.concentration;
        if is_near && sizing.concentration.0 < MOST_CONCENTRATION {
            let concentration = MeshConcentration(sizing.concentration.0 + 1);
            return Some(Sizing { concentration, rates: 0, ..*sizing });
        }
        let rate_delta =
            finest.point.readout_error.rate_delta * f64::from(!finest.point.is_exercised);
        let of_stencil = ContinuationValue { rate_delta, ..ContinuationValue::default() };
        if self.excess(value, of_stencil) > SHARE_OF_CORRECTIONS {
            return Some(Sizing { rates: sizing.rates + 1, ..*sizing });
        }
        let of_rates = self.factors.of_rates(rates.last());
        let [in_rates, elsewhere] = [of_rates, *error - of_rates].map(|it| self.excess(value, it));
        let is_worth_sharing =
            self.option.rungs.is_none() || sizing.level < self.subject.first_level + LADDER_LEVELS;
        sizing.finer(1).filter(|_| in_rates < elsewhere.max(1.0) && is_worth_sharing)
    }

    /// The concentration that resolves the boundary, where the finest grid of `refined` has met it.
    fn concentration_for(&self, refined: &Refined) -> MeshConcentration {
        self.concentration_on(refined.grids[2].point.hitting_time)
    }

    /// The concentration that resolves what happens at `time` from the point.
    fn concentration_on(&self, time: f64) -> MeshConcentration {
        MeshConcentration((0.5 * (time / self.option.life()).log(FOCUS_RATIO)) as u8)
    }

    /// The coarsest grid of `sizing`, in single precision if its rounding would not show.
    fn resolution(&self, sizing: Sizing) -> Resolution {
        let single = sizing.resolution(self.option, self.drift);
        let rounding = self.solved.first().and_then(|first| {
            let value = &first[self.subject.index].point.value;
            Some(self.excess(value, estimate::rounding(&Lane::new(self.option, single)?, value)))
        });
        if self.goal.price < LEAST_SINGLE_GOAL || rounding.is_some_and(|it| it > SHARE_OF_ROUNDING)
        {
            return Resolution { precision: Precision::Double, ..single };
        }
        single
    }

    /// The largest of `error`'s parts, as a multiple of what the goal allows it.
    fn excess(&self, value: &ContinuationValue, error: ContinuationValue) -> f64 {
        error.over(self.goal.aim(value, self.option.life())).greatest()
    }

    /// Solves those of `resolutions` that are new, if the budget has their work and they fit in memory.
    async fn solve<const N: usize>(
        &mut self,
        resolutions: [Resolution; N],
    ) -> Option<[SolvedGrid; N]> {
        let mut lanes = Vec::<Lane>::new();
        for resolution in resolutions {
            if self.known(resolution).is_none()
                && lanes.iter().all(|it| it.resolution != resolution)
            {
                lanes.push(
                    Lane::new(self.option, resolution).filter(|it| it.size() <= MOST_VALUES)?,
                );
            }
        }
        self.budget = self.budget.checked_sub(lanes.iter().map(Lane::work).sum())?;
        let solved = self.queue.read(lanes).await;
        self.solved.extend(solved);
        Some(resolutions.map(|it| *self.known(it).expect("it has just been solved")))
    }

    fn known(&self, resolution: Resolution) -> Option<&SolvedGrid> {
        self.solved
            .iter()
            .map(|readings| &readings[self.subject.index])
            .find(|grid| grid.resolution == resolution)
    }
}
