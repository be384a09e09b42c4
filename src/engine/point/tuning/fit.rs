//! The program that makes [`SAFETY_FACTORS`]:
//!
//! ```sh
//! cargo test --release --no-default-features --lib -- --ignored --nocapture fit_the_safety_factors
//! ```
//!
//! It solves random options far more closely than is promised. Then it looks for the factors under
//! which the engine does the least work, while no error comes near what the promise or the estimate
//! allows it. The search scales one factor at a time, starts from the present ones, and prints the
//! new. It takes about half an hour of processor time. `benches/sweep_point.py` judges the result, on other options.

use rayon::prelude::*;

use super::SAFETY_FACTORS;
use super::draw::Population;
use crate::engine::point::refinement::{PointRefinement, Refined};
use crate::engine::point::safety::{Differences, SafetyFactors};
use crate::engine::point::{Goal, PointOption, closed_form};
use crate::engine::{Context, ContinuationValue, Solver};
use crate::model::Accuracy;

/// How many options are drawn from each population.
const COUNTS: [(Population, u64); 3] =
    [(Population::Listed, 5000), (Population::InTheMoney, 4500), (Population::Core, 3600)];
/// The goal of the solves that stand in for the truth.
const CLOSELY: Goal = Goal { price: 3e-7, is_summed: false, greeks: 0.15, most_work: 25_000_000 };
/// An error costs nothing up to this share of what is allowed it, and one at the limit costs as much
/// as this share of all the work.
const SAFE_SHARE: f64 = 0.7;
const COST_OF_A_MISS: f64 = 0.02;
/// Each factor is tried at this many times its value, and at as many times less.
const STEP: f64 = 1.4;

/// An option, and what it is worth.
struct KnownOption {
    population: Population,
    seed: u64,
    value: ContinuationValue,
    error: ContinuationValue,
    is_exercised: bool,
}

/// How the engine does on one option.
struct FitOutcome {
    work: usize,
    /// Each error as a share of what is allowed it. It is 0 where the engine warns.
    shares: ContinuationValue,
    is_warned: bool,
}

/// The option of `seed`, refined to `goal`, and the work that this took. `None` if it needs no grid.
fn refine(
    population: Population,
    seed: u64,
    goal: Goal,
    factors: &SafetyFactors,
) -> Option<(Box<Refined>, f64, usize)> {
    let (parameters, point) = population.draw(seed);
    let row = |solver: Solver| async move {
        let schedules = solver.grids.schedules(&parameters.option(), point);
        let option =
            PointOption::new(&schedules, &parameters.contract, point.spot, parameters.volatility);
        if closed_form::error(&option).is_some() {
            return Ok(None);
        }
        let mut refinement = PointRefinement::new(&option, goal, factors, &solver.grids);
        let refined = refinement.run().await;
        Ok(refined.map(|refined| (refined, option.life(), goal.most_work - refinement.budget)))
    };
    Solver::alone(&Context::default(), row).unwrap()
}

impl KnownOption {
    /// `None` if it is not known well enough to judge by.
    fn find(population: Population, seed: u64) -> Option<Self> {
        let (truth, life, _) = refine(population, seed, CLOSELY, &SAFETY_FACTORS)?;
        let (value, error, is_exercised) = (truth.value, truth.error, truth.is_exercised());
        let promised = Goal::new(Accuracy::Standard).promised(&value, life);
        (error.over(promised).greatest() < 1.0).then_some(Self {
            population,
            seed,
            value,
            error,
            is_exercised,
        })
    }

    fn judge(&self, factors: &SafetyFactors) -> FitOutcome {
        // A chain allows a price more where vega is large, and the Greeks must hold all the same.
        let goal =
            Goal::new(Accuracy::Standard).loosened_by([1.0, 3.0, 8.0][self.seed as usize % 3]);
        let Some((refined, life, work)) = refine(self.population, self.seed, goal, factors) else {
            return FitOutcome {
                work: goal.most_work,
                shares: Default::default(),
                is_warned: true,
            };
        };
        let promised = goal.promised(&self.value, life);
        let is_warned = refined.error.over(promised).greatest() > 1.0;
        // A price is also within three times its estimate.
        let allowed = ContinuationValue {
            price: promised.price.min(3.0 * refined.error.price + 1e-12),
            ..promised
        };
        let mut shares =
            ((refined.value - self.value).abs() - self.error).max(Default::default()).over(allowed);
        if refined.is_exercised() != self.is_exercised {
            // Gamma and theta jump at the boundary.
            (shares.gamma, shares.theta) = (0.0, 0.0);
        }
        FitOutcome { work, shares: shares * f64::from(!is_warned), is_warned }
    }
}

/// The logarithm of the typical work, and what the errors cost on top. Work counts by its square
/// root, so that a few hard options do not decide everything.
fn cost(options: &[KnownOption], factors: &SafetyFactors) -> f64 {
    let outcomes = Vec::from_par_iter(options.par_iter().map(|option| option.judge(factors)));
    let root: f64 = outcomes.iter().map(|outcome| (outcome.work as f64).sqrt()).sum();
    let risk = |it: &FitOutcome| {
        (it.shares.greatest().min(3.0) - SAFE_SHARE).max(0.0) / (1.0 - SAFE_SHARE)
    };
    2.0 * (root / outcomes.len() as f64).ln()
        + COST_OF_A_MISS * outcomes.iter().map(risk).sum::<f64>()
}

fn each(factors: &mut SafetyFactors) -> Vec<&mut f64> {
    let SafetyFactors { price, spot_greeks, rate_delta, rough_rate_delta } = factors;
    fn of(it: &mut Differences<f64>) -> [&mut f64; 4] {
        [&mut it.extrapolations, &mut it.grids, &mut it.rates, &mut it.corrections]
    }
    [price, spot_greeks, rate_delta, rough_rate_delta].into_iter().flat_map(of).collect()
}

fn search(options: &[KnownOption]) {
    let mut best = (cost(options, &SAFETY_FACTORS), SAFETY_FACTORS);
    for index in 0..each(&mut best.1).len() {
        for multiple in [STEP, STEP.recip()] {
            let mut factors = best.1;
            *each(&mut factors)[index] *= multiple;
            let cost = cost(options, &factors);
            if cost < best.0 {
                best = (cost, factors);
                break;
            }
        }
    }
    let outcomes = Vec::from_par_iter(options.par_iter().map(|option| option.judge(&best.1)));
    let misses = outcomes.iter().filter(|outcome| outcome.shares.greatest() > 1.0).count();
    let warned = outcomes.iter().filter(|outcome| outcome.is_warned).count();
    println!("{misses} misses and {warned} warnings in {}: {:.2?}", options.len(), best.1);
}

#[test]
#[ignore = "a program that prints constants"]
fn fit_the_safety_factors() {
    let seeds = Vec::from_iter(
        COUNTS.into_iter().flat_map(|(it, count)| (0..count).map(move |seed| (it, seed))),
    );
    let known =
        seeds.into_par_iter().filter_map(|(population, seed)| KnownOption::find(population, seed));
    search(&Vec::from_par_iter(known));
}
