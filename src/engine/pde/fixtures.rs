//! The option, the mesh and the tables that the unit tests share.

use super::claim::Claim;
use super::march::SolvedSlices;
use super::mesh::{Mesh, MeshLevel, Period};
use super::table::ValueTable;
use crate::model::{Parameters, ParametersBuilder};

/// A year's put under Vasicek.
pub(super) fn put() -> ParametersBuilder {
    let set = Parameters::builder().strike(1.0).maturity(1.0).volatility(0.2).correlation(0.0);
    set.mean_reversion(0.3).long_run_rate(0.05).rate_volatility(0.02)
}

pub(super) fn claim(parameters: &Parameters, is_american: bool) -> Claim<'_> {
    Claim { parameters, is_american, band: &(-0.05..=0.25) }
}

/// Even nodes over a year: 41 states from −0.1 to 0.3, and log spots from −1 to 1.
pub(super) fn even_mesh() -> Mesh {
    let period = Period { start: 0.0, end: 1.0, dividend: 0.0, intervals: 8, steps_an_interval: 1 };
    Mesh {
        log_spots: (-100..=100).map(|node| 0.01 * f64::from(node)).collect(),
        states: (-10..=30).map(|node| 0.01 * f64::from(node)).collect(),
        periods: vec![period],
        is_damped: false,
    }
}

/// A put's table whose value, payoff included, is a function of the time, the state and the spot.
pub(super) fn table_of(
    claim: &Claim,
    mesh: &Mesh,
    level: MeshLevel,
    value: impl Fn(f64, f64, f64) -> f64,
) -> ValueTable {
    let (period, spots) = (mesh.periods[0], mesh.signed_spots(level, 1.0));
    let (intervals, mut values) = (period.intervals * level as usize, Vec::new());
    for time in (0..=intervals).map(|index| period.time(period.elapsed(index, intervals))) {
        for &state in &mesh.states {
            values.extend(spots.iter().map(|&x| (value(time, state, x) - claim.payoff(x)) as f32));
        }
    }
    ValueTable::new(claim, mesh, SolvedSlices { level, values })
}
