//! The short rate's generator, `α ∂/∂r + β²/2 ∂²/∂r²`, as a matrix with five diagonals.

use super::field::Block;
use super::stencil::Stencil;
use crate::math::lanes::{Isa, Lanes, SINGLES, Singles};
use crate::model::ShortRate;

/// The weights of the nodes from two below to two above.
pub(super) type Band = [f64; 5];

/// Finite differences along the states, of fourth order away from the ends.
#[derive(Debug)]
pub(super) struct RateOperator {
    pub(super) generator: Vec<Band>,
    /// `β ∂/∂r`, the rate's part of the mixed derivative.
    pub(super) exposure: Vec<Band>,
}

impl RateOperator {
    pub(super) fn new(law: &dyn ShortRate, states: &[f64]) -> Self {
        let last = states.len() - 1;
        let (generator, exposure) = (0..=last)
            .map(|index| match index {
                _ if index == 0 || index == last => end_rows(law, states, index),
                _ => inner_rows(law, states, index),
            })
            .unzip();
        Self { generator, exposure }
    }

    /// Computes the LU factors of `1 − step × generator`, without pivoting.
    pub(super) fn factorise(&self, step: f64, factors: &mut Factors) {
        factors.double.clear();
        let (mut two_back, mut one_back) = ([0.0; 5], [0.0; 5]);
        for row in &self.generator {
            let [far, near, diagonal, above, far_above] = row.map(|weight| step * weight);
            let near = near + far * two_back[3];
            let inverse = 1.0 / (1.0 - diagonal - far * two_back[4] - near * one_back[3]);
            let weights = [far, near, 1.0, above + near * one_back[4], far_above];
            (two_back, one_back) = (one_back, weights.map(|weight| weight * inverse));
            factors.double.push(one_back);
        }
        factors.single.clear();
        factors.single.extend(factors.double.iter().map(|row| row.map(|weight| weight as f32)));
    }
}

/// The LU factors, in both precisions. Each row has two weights of the forward pass, the inverse
/// pivot, and two of the backward pass.
#[derive(Debug, Default)]
pub(super) struct Factors {
    double: Vec<Band>,
    single: Vec<[f32; 5]>,
}

impl Factors {
    /// Solves one system, in place.
    pub(super) fn solve(&self, values: &mut [f64]) {
        let (mut far, mut near) = (0.0, 0.0);
        for (row, value) in self.double.iter().zip(values.iter_mut()) {
            *value = *value * row[2] + far * row[0] + near * row[1];
            (far, near) = (near, *value);
        }
        (far, near) = (0.0, 0.0);
        for (row, value) in self.double.iter().zip(values.iter_mut()).rev() {
            *value += far * row[4] + near * row[3];
            (far, near) = (near, *value);
        }
    }

    /// Solves `N` systems in each lane, in place. `values` holds them state by state.
    #[inline(always)]
    pub(super) fn solve_in_lanes<I: Isa, const N: usize>(&self, isa: I, values: &mut [[Block; N]]) {
        let zero = isa.singles(&[0.0; SINGLES]);
        let (mut far, mut near) = ([zero; N], [zero; N]);
        for (row, values) in self.single.iter().zip(values.iter_mut()) {
            for k in 0..N {
                let scaled = isa.singles(&values[k].0) * zero.splat(row[2]);
                let partial = far[k].times_plus(zero.splat(row[0]), scaled);
                (far[k], near[k]) = (near[k], near[k].times_plus(zero.splat(row[1]), partial));
                values[k].0 = near[k].to_array();
            }
        }
        (far, near) = ([zero; N], [zero; N]);
        for (row, values) in self.single.iter().zip(values.iter_mut()).rev() {
            for k in 0..N {
                let partial = far[k].times_plus(zero.splat(row[4]), isa.singles(&values[k].0));
                (far[k], near[k]) = (near[k], near[k].times_plus(zero.splat(row[3]), partial));
                values[k].0 = near[k].to_array();
            }
        }
    }
}

/// The first and second derivative at node `index`, from the `N` nodes that start at `first`.
fn derivatives<const N: usize>(states: &[f64], first: usize, index: usize) -> (Band, Band) {
    let stencil = Stencil::<N>::new(states, first, states[index]);
    let (mut slope, mut curvature) = ([0.0; 5], [0.0; 5]);
    slope[first + 2 - index..][..N].copy_from_slice(&stencil.slope);
    curvature[first + 2 - index..][..N].copy_from_slice(&stencil.curvature);
    (slope, curvature)
}

/// The rows of an inner node. They are central differences, which lean upwind as drift outweighs
/// diffusion across a cell: without that, a kink in a rate that hardly diffuses would send ripples
/// along the whole axis.
fn inner_rows(law: &dyn ShortRate, states: &[f64], index: usize) -> (Band, Band) {
    let (drift, diffusion) = (law.drift(states[index]), law.diffusion(states[index]));
    // A long stencil is unstable where cells more than double from one to the next.
    let growth =
        |node: usize| (states[node + 1] - states[node]) / (states[node] - states[node - 1]);
    let is_even = |node: usize| (0.45..2.2).contains(&growth(node));
    let has_two_below = index >= 2 && is_even(index - 1);
    let has_two_above = index + 2 < states.len() && is_even(index + 1);
    let (slope, curvature) = match has_two_below && has_two_above {
        true => derivatives::<5>(states, index - 2, index),
        false => derivatives::<3>(states, index - 1, index),
    };
    let upwind = match drift > 0.0 {
        true if has_two_above => derivatives::<4>(states, index - 1, index).0,
        false if has_two_below => derivatives::<4>(states, index - 2, index).0,
        _ => slope,
    };
    let transport = drift.abs() * 0.5 * (states[index + 1] - states[index - 1]);
    let lean = transport / (transport + diffusion * diffusion).max(f64::MIN_POSITIVE);
    let generator = std::array::from_fn(|k| {
        drift * (slope[k] + lean * (upwind[k] - slope[k]))
            + 0.5 * diffusion * diffusion * curvature[k]
    });
    // Where the diffusion grows fast from node to node, as CIR's does from 0, only the secant keeps
    // the mixed derivative weaker than the two pure ones.
    let secant = 1.0 / (states[index + 1] - states[index - 1]);
    let is_graded = law.diffusion(states[index + 1]) > 1.15 * diffusion && growth(index) > 1.3;
    let slope = if is_graded { [0.0, -secant, 0.0, secant, 0.0] } else { slope };
    (generator, slope.map(|weight| diffusion * weight))
}

/// The rows at an end of the axis. Where the model itself ends, the rate reflects. Where the grid
/// merely cuts its range short, or nothing diffuses, an inward drift needs no condition and an
/// outward one is dropped.
fn end_rows(law: &dyn ShortRate, states: &[f64], index: usize) -> (Band, Band) {
    let state = states[index];
    let (inward, neighbour) = if index == 0 { (1.0, 1) } else { (-1.0, index - 1) };
    let (drift, diffusion) = (law.drift(state), law.diffusion(state));
    if reflects(law, state) {
        // The row is exact if the generator's value is constant across the cell, however thin the
        // boundary layer in which the slope falls to 0.
        let cell = (states[neighbour] - state).abs();
        let peclet = (2.0 * inward * drift * cell / (diffusion * diffusion)).max(-500.0);
        let weight = match peclet.abs() < 1e-4 {
            true => (diffusion / cell).powi(2),
            false => inward * drift / (cell * (1.0 + (-peclet).exp_m1() / peclet)),
        };
        let mut row = [0.0; 5];
        (row[2], row[neighbour + 2 - index]) = (-weight, weight);
        return (row, [0.0; 5]);
    }
    let slope = derivatives::<3>(states, index.saturating_sub(2), index).0;
    let drift = if inward * drift > 0.0 { drift } else { 0.0 };
    (slope.map(|weight| drift * weight), slope.map(|weight| diffusion * weight))
}

/// Whether `state` is an end of the model's range at which every price has no slope in the rate.
pub(super) fn reflects(law: &dyn ShortRate, state: f64) -> bool {
    let range = law.states();
    (state == *range.start() || state == *range.end()) && law.diffusion(state) > 1e-100
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::pde::fixtures::put;

    fn uneven_states() -> Vec<f64> {
        (-8..=8).map(|node| 0.04 + 0.03 * (0.2 * f64::from(node)).sinh()).collect()
    }

    /// Row `index` of a matrix, times `values`.
    fn applied(band: &Band, index: usize, values: &[f64]) -> f64 {
        let value = |k: usize| values.get((index + k).checked_sub(2)?);
        (0..5).filter_map(|k| Some(band[k] * value(k)?)).sum()
    }

    #[test]
    fn generator_is_exact_for_a_cubic_on_uneven_states() {
        let (parameters, states) = (put().build().unwrap(), uneven_states());
        let operator = RateOperator::new(parameters.market.rates.law(), &states);
        let cubes: Vec<_> = states.iter().map(|state| state.powi(3)).collect();
        for (index, &r) in states.iter().enumerate().take(states.len() - 2).skip(2) {
            let expected = 0.3 * (0.05 - r) * 3.0 * r * r + 0.5 * 0.02 * 0.02 * 6.0 * r;
            assert!((applied(&operator.generator[index], index, &cubes) - expected).abs() < 1e-15);
        }
    }

    #[test]
    fn factors_solve_the_implicit_step() {
        let (parameters, states) = (put().build().unwrap(), uneven_states());
        let operator = RateOperator::new(parameters.market.rates.law(), &states);
        let mut factors = Factors::default();
        operator.factorise(0.5, &mut factors);
        let mut values: Vec<_> = states.iter().map(|state| (40.0 * state).cos()).collect();
        factors.solve(&mut values);
        let solved = &values;
        for (index, state) in states.iter().enumerate() {
            let before = solved[index] - 0.5 * applied(&operator.generator[index], index, solved);
            assert!((before - (40.0 * state).cos()).abs() < 1e-13);
        }
    }
}
