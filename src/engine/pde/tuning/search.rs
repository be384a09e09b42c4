//! The program that makes [`MeshTuning::SEARCHED`], by simultaneous perturbation (Spall, 1992).
//!
//! Each round moves every value up or down at random, solves one new random option on both sides,
//! and steps towards the better. No option comes twice, so nothing is fitted to any.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::MeshTuning;
use crate::engine::pde::surface::GridSurface;
use crate::engine::{Context, Coverage, Excesses, Problem, Surface};
use crate::model::{CoefficientRow, CurvePillar, Dividend, Model, OptionType, Parameters, Point};

const ROUNDS: u32 = 2000;

/// The perturbation, and the first step for each unit of slope, both in the logarithm of a value.
const PERTURBATION: f64 = 0.12;
const STEP: f64 = 0.008;

/// A warning at one more point in a hundred is as bad as 6% more time, and twice the error as 15%.
const WARNING_WEIGHT: f64 = 6.0;
const ERROR_WEIGHT: f64 = 0.2;

/// The mean time is what counts, so an option weighs as the root of its cost over this usual one.
const USUAL_COST: f64 = 3e7;

struct RandomOptions(ChaCha8Rng);

impl RandomOptions {
    fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0.random_range(low..high)
    }

    fn log_between(&mut self, low: f64, high: f64) -> f64 {
        self.between(low.ln(), high.ln()).exp()
    }

    /// Draws an option. Half are like listed options, and half from anywhere in the core domain.
    fn option(&mut self) -> Parameters {
        let is_listed = self.0.random();
        let (maturity, volatility, correlation, speed) = match is_listed {
            true => (self.log_between(0.05, 3.0), self.log_between(0.12, 0.8), 0.6, 0.5),
            false => (self.log_between(0.03, 10.0), self.log_between(0.05, 1.0), 0.95, 3.0),
        };
        let (speed, noise) =
            (self.log_between(0.02, speed), self.between(0.002, 0.01 + 0.02 * correlation));
        let set = Parameters::builder().strike(1.0).maturity(maturity).volatility(volatility);
        let set = set.correlation(self.between(-correlation, correlation));
        let set = set.option_type(if self.0.random() { OptionType::Put } else { OptionType::Call });

        let (gap, amount) = match is_listed {
            true => (0.25, self.log_between(0.001, 0.018)),
            false => (maturity / self.between(1.0, 6.0), self.log_between(0.002, 0.05)),
        };
        let first = self.between(0.0, gap.min(maturity));
        let dividend = |k: i32| Dividend { time: first + gap * f64::from(k), amount };
        let set = match self.0.random_range(0..if is_listed { 6 } else { 3 }) {
            0 => set,
            1 => set.dividend_yield(self.log_between(0.005, 0.15)),
            _ => set.dividends((0..12).map(dividend).collect()),
        };

        let (level, slope) = (self.between(0.0, 0.06), self.between(-0.015, 0.02));
        let far = if self.0.random() { level } else { self.between(-0.05, 0.25) };
        let pillar = |time: f64| CurvePillar { time, zero_rate: level - slope * (-time).exp_m1() };
        let row =
            |rate: f64| CoefficientRow { rate, drift: speed * (far - rate), diffusion: noise };
        let reverting = set.clone().mean_reversion(speed).rate_volatility(noise);
        let set = match if is_listed { 0 } else { self.0.random_range(1..6) } {
            0 => {
                reverting.model(Model::HullWhite).curve([0.25, 0.5, 1.0, 2.0].map(pillar).to_vec())
            }
            1 => set.model(Model::Tabulated).coefficients([-0.06, 0.1, 0.3].map(row).to_vec()),
            2 | 3 => reverting.long_run_rate(far),
            _ => reverting.model(Model::Cir).long_run_rate(far.abs()).rate_volatility(15.0 * noise),
        };
        set.build().unwrap()
    }
}

/// The loss of `tuning` on `problem`, and the cost of the solve.
fn loss(problem: &Problem, tuning: &MeshTuning) -> [f64; 2] {
    const POINTS: u32 = 600;
    let surface = GridSurface::refine(problem, tuning, &Context::default()).unwrap();
    let (Parameters { contract, volatility, .. }, band) =
        (&problem.parameters, surface.rate_band());
    let mut draw = RandomOptions(ChaCha8Rng::seed_from_u64(0));
    let (mut warned, mut error) = (0.0, 0.0);
    for _ in 0..POINTS {
        let time = draw.between(-0.3, 1.0).max(0.0) * contract.maturity;
        let deviation = (volatility * (contract.maturity - time).sqrt()).min(0.6);
        let rate = band.start() + (band.end() - band.start()) * draw.between(0.0, 1.0).powi(2);
        let spot = (draw.between(-2.0, 2.0) * deviation).exp();
        let valuation = surface.valuation(Point { time, rate, spot });
        warned += f64::from(valuation.excesses != Excesses::NONE) / f64::from(POINTS);
        error += valuation.error_estimate;
    }
    [surface.cost().ln() + WARNING_WEIGHT * warned + ERROR_WEIGHT * error.ln(), surface.cost()]
}

#[test]
#[ignore = "takes ten minutes, and prints values to paste"]
fn search_for_the_tuning() {
    let (mut draw, mut tuning) =
        (RandomOptions(ChaCha8Rng::seed_from_u64(1)), MeshTuning::SEARCHED);
    let moved = |mut tuning: MeshTuning, signs: &[f64], distance: f64| {
        for ((_, value), sign) in tuning.fields().into_iter().zip(signs) {
            *value *= (sign * distance).exp();
        }
        tuning
    };
    for round in 0..ROUNDS {
        let problem = Problem::new(&draw.option(), Coverage::Core);
        let signs: Vec<_> =
            tuning.fields().iter().map(|_| draw.between(-1.0, 1.0).signum()).collect();
        let [up, down] =
            [PERTURBATION, -PERTURBATION].map(|by| loss(&problem, &moved(tuning, &signs, by)));
        let slope = (up[0] - down[0]) / (2.0 * PERTURBATION)
            * (up[1].midpoint(down[1]) / USUAL_COST).sqrt();
        tuning =
            moved(tuning, &signs, -STEP * slope * f64::from(ROUNDS - round) / f64::from(ROUNDS));
    }
    for (name, value) in tuning.fields() {
        println!("{name}: {},", format!("{value:.1e}").parse::<f64>().unwrap());
    }
}
