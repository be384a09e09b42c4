//! The JSON answer of a hedge simulation. Its comments are the specification's descriptions.

use serde::Serialize;
use utoipa::ToSchema;

use super::answer::WarningAnswer;
use crate::model::Point;
use crate::pricing::{Estimate, HedgeReport, HedgingError, SamplePath, SamplePoint, Simulation};
use crate::valuation::Identified;

/// How the seller's hedge fared. Amounts are in the currency of the strike.
#[derive(Debug, Serialize, ToSchema)]
#[schema(as = HedgeSimulation)]
pub(crate) struct SimulationAnswer<'a> {
    /// The surface that was hedged on.
    surface_id: &'a str,
    /// The time of the sale, in years.
    t: f64,
    /// The short rate then.
    r: f64,
    /// The stock price then.
    x: f64,
    paths: usize,
    steps: usize,
    seed: u64,
    /// What the seller was paid.
    price: f64,
    /// The fraction of paths exercised before expiry.
    exercised_early: f64,
    /// The fraction on which the rate left −0.5 to 1, and the option was bought back at its value.
    closed_out: f64,
    /// What the holder got, discounted along the path. Its mean estimates `price`.
    discounted_payoff: EstimateAnswer,
    /// The error of the paper's hedge.
    shares_and_bonds: ErrorAnswer<'a>,
    /// The error without the bonds, on the same paths.
    shares_only: ErrorAnswer<'a>,
    /// The first five paths.
    sample_paths: Vec<PathAnswer>,
    /// The estimate of the error in `price`.
    error_estimate: f64,
    warnings: Vec<WarningAnswer<'a>>,
}

/// An amount's mean over the paths.
#[derive(Debug, Serialize, ToSchema)]
#[schema(as = Estimate)]
struct EstimateAnswer {
    mean: f64,
    /// Of one path's amount, not of the mean.
    standard_deviation: f64,
    /// For the mean, at 95%.
    #[schema(min_items = 2, max_items = 2)]
    confidence_interval: [f64; 2],
}

/// The portfolio less what the option pays, discounted to the start.
#[derive(Debug, Serialize, ToSchema)]
#[schema(as = HedgingError)]
struct ErrorAnswer<'a> {
    #[serde(flatten)]
    estimate: EstimateAnswer,
    #[schema(inline)]
    quantiles: Vec<Quantile>,
    #[schema(inline)]
    histogram: HistogramAnswer<'a>,
}

#[derive(Debug, Serialize, ToSchema)]
struct Quantile {
    probability: f64,
    value: f64,
}

/// Both hedges share their edges. The first and last bin also hold the few paths beyond them.
#[derive(Debug, Serialize, ToSchema)]
struct HistogramAnswer<'a> {
    edges: &'a [f64],
    counts: &'a [usize],
}

/// One path, up to exercise or expiry. The arrays have one length, and nothing is discounted.
#[derive(Debug, Serialize, ToSchema)]
#[schema(as = SamplePath)]
struct PathAnswer {
    t: Vec<f64>,
    r: Vec<f64>,
    x: Vec<f64>,
    /// Where exercise is never optimal, a put's is 0 and a call's is null.
    boundary: Vec<Option<f64>>,
    /// What the seller owes.
    option_value: Vec<f64>,
    /// The value of the paper's portfolio.
    shares_and_bonds: Vec<f64>,
    /// The value of the portfolio without bonds.
    shares_only: Vec<f64>,
    exercised_early: bool,
}

impl<'a> SimulationAnswer<'a> {
    pub(crate) fn new(
        surface: &'a Identified,
        start: Point,
        simulation: Simulation,
        report: &'a HedgeReport,
    ) -> Self {
        Self {
            surface_id: &surface.id,
            t: start.time,
            r: start.rate,
            x: start.spot,
            paths: simulation.paths,
            steps: simulation.steps,
            seed: simulation.seed,
            price: report.price,
            exercised_early: report.exercised_early,
            closed_out: report.closed_out,
            discounted_payoff: report.discounted_payoff.into(),
            shares_and_bonds: (&report.shares_and_bonds).into(),
            shares_only: (&report.shares_only).into(),
            sample_paths: report.sample_paths.iter().map(PathAnswer::from).collect(),
            error_estimate: report.error_estimate,
            warnings: report.warnings.iter().map(WarningAnswer::from).collect(),
        }
    }
}

impl From<Estimate> for EstimateAnswer {
    fn from(Estimate { mean, standard_deviation, confidence_interval }: Estimate) -> Self {
        Self { mean, standard_deviation, confidence_interval }
    }
}

impl<'a> From<&'a HedgingError> for ErrorAnswer<'a> {
    fn from(HedgingError { estimate, quantiles, histogram }: &'a HedgingError) -> Self {
        Self {
            estimate: (*estimate).into(),
            quantiles: quantiles
                .iter()
                .map(|&(probability, value)| Quantile { probability, value })
                .collect(),
            histogram: HistogramAnswer { edges: &histogram.edges, counts: &histogram.counts },
        }
    }
}

impl From<&SamplePath> for PathAnswer {
    fn from(path: &SamplePath) -> Self {
        let column = |value: fn(&SamplePoint) -> f64| path.points.iter().map(value).collect();
        Self {
            t: column(|point| point.market.time),
            r: column(|point| point.market.rate),
            x: column(|point| point.market.spot),
            boundary: path.points.iter().map(|point| point.boundary).collect(),
            option_value: column(|point| point.option_value),
            shares_and_bonds: column(|point| point.shares_and_bonds),
            shares_only: column(|point| point.shares_only),
            exercised_early: path.exercised_early,
        }
    }
}
