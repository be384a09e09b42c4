//! The program that makes the constants of [`Form`]:
//!
//! ```sh
//! cargo test --release --no-default-features --lib -- --ignored --nocapture fit_the_form
//! ```
//!
//! The program solves random markets from the core domain, and looks for the form under which a
//! short series follows those boundaries best. For a given form, the best series is a linear
//! least-squares fit, so the search is Levenberg-Marquardt with variable projection (Kaufman, BIT
//! 15, 1975). It starts from the present constants, and prints the new ones.

use std::f64::consts::PI;

use faer::{Col, Mat};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::form::Form;
use super::{FitSettings, SeriesShape, Tuning};
use crate::engine::integral::axes::TimeAxis;
use crate::engine::integral::boundary::Boundary;
use crate::engine::integral::collocation::{allowance, slack};
use crate::engine::integral::floor::Floor;
use crate::engine::integral::motion::MovingSlice;
use crate::engine::integral::series::{RateGradient, Series, SeriesPlace};
use crate::engine::integral::surface::IntegralSurface;
use crate::engine::{Context, Coverage, Problem, Surface};
use crate::math::least_squares::NormalEquations;
use crate::model::Parameters;

const MARKETS: usize = 300;
const STEPS: usize = 12;
/// The series that is fitted, and the times and rates at which it is compared.
const SHAPE: SeriesShape = (8, 18);
const SAMPLES: (usize, usize) = (12, 36);
/// A solve's time grows as about this power of the short series' mean square residual.
const POWER: f64 = 0.25;
/// Under this mean square, a smaller residual saves no further fit.
const GOOD_ENOUGH: f64 = 0.1;
/// What it costs to move a constant by a factor of `e`. This holds the constants that hardly matter
/// in place.
const INERTIA: f64 = 5e-4;

/// A solved boundary, and for each of some times left, its floor and some of its points.
struct Solved {
    boundary: Boundary,
    target: f64,
    rows: Vec<(f64, f64, Vec<Sample>)>,
}

struct Sample {
    gap: f64,
    log_boundary: f64,
    /// The residual that an error of 1 in `ln b` leaves, over what is allowed.
    weight: f64,
}

/// Draws a market: half the time uniformly from the core domain, and otherwise log-uniformly, like
/// the options that people hold.
fn draw(random: &mut ChaCha8Rng, has_yield: bool) -> Parameters {
    let is_uniform = random.random::<bool>();
    let long_run_rate = random.random_range(if is_uniform { -0.05..0.25 } else { -0.01..0.08 });
    let correlation = random.random_range(-0.95..0.95);
    let mut size = |least: f64, most: f64| match is_uniform {
        true => random.random_range(least..most),
        false => random.random_range(least.ln()..most.ln()).exp(),
    };
    let stock = Parameters::builder().strike(1.0).maturity(size(0.005, 10.0));
    let stock = stock.volatility(size(0.05, 1.0)).correlation(correlation);
    let stock = stock.dividend_yield(if has_yield { size(0.002, 0.15) } else { 0.0 });
    let rates = stock.mean_reversion(size(0.01, 3.0)).long_run_rate(long_run_rate);
    rates.rate_volatility(size(0.001, 0.03)).build().unwrap()
}

impl Solved {
    /// Solves and samples one market. Returns `None` if the solve is far from its tolerance.
    fn new(parameters: &Parameters) -> Option<Self> {
        let (problem, tuning) =
            (Problem::new(parameters, Coverage::Core), Tuning::new(parameters, true));
        let surface =
            IntegralSurface::solve(&problem, tuning, None, usize::MAX, &Context::default());
        let surface = surface.unwrap().filter(|it| it.error_estimate() < 100.0 * tuning.target)?;
        let boundary = surface.fitted.boundary;
        let row = |index: usize| {
            let time_left = boundary.time_axis().time_left(TimeAxis::node(index as f64, SAMPLES.0));
            let slice = MovingSlice::new(&boundary, time_left);
            let sample = |index: usize| {
                let gap = slice.now.gap_at((PI * (index as f64 + 0.5) / SAMPLES.1 as f64).cos());
                let motion = slice.at(gap);
                let allowed = allowance(&boundary.market, &tuning, &motion);
                let weight =
                    motion.sensitivity() / (allowed * slack(&boundary.market, motion.state.rate));
                Sample { gap, log_boundary: motion.state.log_spot, weight }
            };
            (time_left, slice.now.floor(), (0..SAMPLES.1).map(sample).collect())
        };
        let rows = (0..SAMPLES.0).map(row).collect();
        Some(Self { boundary, target: tuning.target, rows })
    }

    /// Each sample, with its time coordinate and its place under `form`.
    fn places(&self, form: Form) -> Vec<(&Sample, f64, SeriesPlace<f64>)> {
        let market = self.boundary.market.clone();
        let floor = Floor::asymptotic(&market, &form, 1);
        let boundary = Boundary::new(market, form, floor, Series::zero((1, 1)), self.target);
        let mut places = Vec::new();
        for (time_left, floor, samples) in &self.rows {
            let time = boundary.time_axis().coordinate(time_left.sqrt());
            let frame = boundary.frame_above(*time_left, time, *floor);
            places.extend(samples.iter().map(|sample| (sample, time, frame.place(sample.gap))));
        }
        places
    }

    fn residuals(&self, form: Form, series: &Series) -> Col<f64> {
        let mut residuals = Vec::new();
        for row in self.places(form).chunks(SAMPLES.1) {
            let series = series.at_time(row[0].1);
            residuals.extend(row.iter().map(|(sample, _, place)| {
                sample.weight * (series.log_boundary(place) - sample.log_boundary)
            }));
        }
        residuals.into_iter().collect()
    }

    /// The cost of `form`, and Gauss-Newton's gradient and Hessian of it towards each of `nudged`.
    fn cost(&self, form: Form, nudged: &[Form]) -> (f64, Col<f64>, Mat<f64>) {
        let (places, mut series) = (self.places(form), Series::zero(SHAPE));
        let mut basis = Mat::zeros(series.coefficients.len(), places.len());
        let wanted = Col::from_fn(places.len(), |index| {
            let (sample, time, place) = &places[index];
            let (value, slope) = place.series_at(sample.log_boundary);
            let mut gradient = RateGradient::empty(0.0);
            gradient.reset(&series);
            gradient.add(place, sample.weight * slope);
            gradient.distribute_over_time(*time, basis.col_as_slice_mut(index));
            sample.weight * slope * value
        });
        let ridge = series.roughness() * FitSettings::LATER.ridge;
        let factors = NormalEquations::new(basis.as_ref());
        let mut right_sides = Mat::from_fn(places.len(), 1, |index, _| wanted[index]);
        let solve =
            |right_sides: &Mat<f64>| factors.solve(|at| ridge[at], &basis * right_sides).unwrap();
        series.coefficients = solve(&right_sides).col(0).iter().copied().collect();

        let residuals = self.residuals(form, &series);
        let penalty: f64 =
            series.coefficients.iter().zip(ridge.iter()).map(|(c, r)| r * c * c).sum();
        let total = residuals.squared_norm_l2() + penalty + places.len() as f64 * GOOD_ENOUGH;
        let cost = (total / places.len() as f64).powf(POWER);
        right_sides = Mat::zeros(places.len(), nudged.len());
        for (column, &form) in nudged.iter().enumerate() {
            right_sides
                .col_mut(column)
                .copy_from((self.residuals(form, &series) - &residuals) / NUDGE);
        }
        let followed = solve(&right_sides);
        let projected = &right_sides - basis.transpose() * &followed;
        let pull = Col::from_fn(ridge.nrows(), |at| ridge[at] * series.coefficients[at]);
        let gradient = projected.transpose() * residuals - followed.transpose() * pull;
        let scale = 2.0 * POWER * cost / total;
        (cost, gradient * scale, right_sides.transpose() * projected * scale)
    }
}

/// The step of the differences, in a constant's logarithm.
const NUDGE: f64 = 1e-6;

/// `form`, with each constant multiplied by the exponential of its step.
fn moved(mut form: Form, step: impl Fn(usize) -> f64) -> Form {
    for (index, (_, constant)) in form.constants().into_iter().enumerate() {
        *constant *= step(index).exp();
    }
    form
}

fn improved(mut start: Form, markets: &[Solved]) -> Form {
    let count = start.constants().len();
    let evaluate = |shift: &Col<f64>| {
        let form = moved(start, |at| shift[at]);
        let nudge = |which: usize| moved(form, |at| if at == which { NUDGE } else { 0.0 });
        let nudged = Vec::from_iter((0..count).map(nudge));
        let mut sums = (0.0, Col::zeros(count), Mat::zeros(count, count));
        for (cost, gradient, hessian) in markets.iter().map(|market| market.cost(form, &nudged)) {
            sums = (sums.0 + cost, sums.1 + gradient, sums.2 + hessian);
        }
        let inertia = INERTIA * markets.len() as f64;
        let hessian = sums.2 + Mat::<f64>::identity(count, count) * inertia;
        (sums.0 + 0.5 * inertia * shift.squared_norm_l2(), sums.1 + shift * inertia, hessian)
    };
    let (mut shift, mut damping) = (Col::zeros(count), 0.1 * markets.len() as f64);
    let mut best = evaluate(&shift);
    for _ in 0..STEPS {
        eprintln!("cost {:.4}, damping {damping:.1e}", best.0 / markets.len() as f64);
        let matrix: Mat<f64> = &best.2 + Mat::<f64>::identity(count, count) * damping;
        let step = faer::linalg::solvers::Solve::solve(&matrix.partial_piv_lu(), &best.1);
        let trial_shift = &shift - step;
        let trial = evaluate(&trial_shift);
        damping *= if trial.0 < best.0 { 0.3 } else { 10.0 };
        if trial.0 < best.0 {
            (shift, best) = (trial_shift, trial);
        } else if damping > 1e3 {
            break;
        }
    }
    moved(start, |at| shift[at])
}

#[test]
#[ignore = "it makes constants, and checks nothing"]
fn fit_the_form() {
    let [mut plain, mut with_yield] = [false, true].map(|has_yield| {
        let random = &mut ChaCha8Rng::seed_from_u64(1);
        let markets = (0..MARKETS).filter_map(|_| Solved::new(&draw(random, has_yield)));
        let markets = Vec::from_iter(markets);
        improved(markets[0].boundary.form, &markets)
    });
    for ((name, plain), (_, with_yield)) in
        plain.constants().into_iter().zip(with_yield.constants())
    {
        println!("    {name}: {plain:.2e}, {with_yield:.2e};");
    }
}
