//! The free boundary: where one line of nodes, at one time and rate, leaves the exercise region.

use super::claim::Claim;
use super::stencil::{Stencil, dot};

/// The exercise boundary on a line, and the value's shape beside it.
///
/// By smooth fit the gap between value and payoff is the square of a function that crosses 0 at the
/// boundary: `(slope × d + bend × d²)²` at a distance `d`. That places the boundary between nodes,
/// and continues the gap smoothly into the exercise region.
#[derive(Debug, Clone, Copy)]
pub(super) struct FreeBoundary {
    /// The boundary's signed spot, or minus infinity if the line is never exercised.
    pub(super) signed_spot: f64,
    /// The slope and the bend are 0 where the nodes are too far apart to show the shape.
    pub(super) slope: f32,
    pub(super) bend: f32,
}

/// The state at which one slice's boundary leaps, before a put's dividend.
#[derive(Debug, Clone, Copy)]
pub(super) struct Leap {
    /// The first node above the leap.
    pub(super) node: usize,
    pub(super) state: f64,
}

impl FreeBoundary {
    pub(super) const NONE: Self = Self { signed_spot: f64::NEG_INFINITY, slope: 0.0, bend: 0.0 };

    /// The free boundary of the line of time values `line`, at `time` and a short rate of `rate`.
    pub(super) fn find(
        claim: &Claim,
        signed_spots: &[f64],
        line: &[f32],
        time: f64,
        rate: f64,
    ) -> Self {
        let strike = claim.sign();
        let limit = strike.min(claim.break_even(rate));
        let costly = signed_spots.partition_point(|&signed_spot| signed_spot < limit);
        let Some(last) = last_exercised(&line[..costly]) else { return Self::NONE };

        let (break_even, cell) =
            (claim.break_even(rate), signed_spots[last + 1] - signed_spots[last]);
        if break_even < strike && break_even - signed_spots[last] < 3.0 * cell {
            let signed_spot = beside_break_even(claim, time, rate);
            if (signed_spots[last] - cell..signed_spots[last + 1] + cell).contains(&signed_spot) {
                return Self { signed_spot, ..Self::NONE };
            }
        }

        let root = |node: usize| {
            (f64::from(line[node]) + (signed_spots[node] - strike).max(0.0)).max(0.0).sqrt()
        };
        // A node very near the boundary has a gap too small to trust.
        let first = if root(last + 1) > root(last + 2) / 3.0 { last + 1 } else { last + 2 };
        let first = first.min(signed_spots.len() - 3);
        let stencil = Stencil::<3>::new(signed_spots, first, signed_spots[first]);
        let roots = [first, first + 1, first + 2].map(root);
        let (slope, bend) = (dot(&stencil.slope, &roots), 0.5 * dot(&stencil.curvature, &roots));
        let slope_at_root = (slope * slope - 4.0 * bend * roots[0]).sqrt();
        let fitted = signed_spots[first] - 2.0 * roots[0] / (slope + slope_at_root);

        // Values next to the boundary are tiny, so which node is the last exercised may be one off.
        let highest = signed_spots[last + 1].min(break_even);
        let slack = 0.5 * cell;
        if (signed_spots[last] - slack..=highest + slack).contains(&fitted) {
            let signed_spot = fitted.min(break_even).min(strike).max(signed_spots[0]);
            return Self { signed_spot, slope: slope_at_root as f32, bend: bend as f32 };
        }
        Self { signed_spot: 0.5 * (signed_spots[last] + highest), ..Self::NONE }
    }

    /// The gap, continued to a `signed_spot` inside the exercise region.
    pub(super) fn continued(&self, signed_spot: f64) -> f64 {
        let distance = signed_spot - self.signed_spot;
        (distance * (f64::from(self.slope) + f64::from(self.bend) * distance)).powi(2)
    }
}

/// The last node of `line` that is exercised. Whole runs are searched at once, which vectorises.
fn last_exercised(line: &[f32]) -> Option<usize> {
    const RUN: usize = 16;
    let is_exercised = |&value: &f32| value <= 0.0;
    let is_held = |run: &&[f32; RUN]| !run.iter().fold(false, |any, it| any | is_exercised(it));
    let held = line.as_rchunks().1.iter().rev().take_while(is_held).count();
    line[..line.len() - RUN * held].iter().rposition(is_exercised)
}

/// The boundary's signed spot while it is too near [`Claim::break_even`] for the nodes to tell.
///
/// The log of the spot over `r/q` is then a Brownian motion with drift, and the boundary is known
/// for diffusion alone, for drift alone and for no maturity. The result blends those three limits.
fn beside_break_even(claim: &Claim, time: f64, rate: f64) -> f64 {
    let (law, stock, left) = (claim.law(), claim.parameters.stock(), claim.maturity() - time);
    let state = rate - law.shift(time);
    let (volatility, noise) = (stock.volatility, law.diffusion(state) / rate);
    let variance =
        volatility * volatility - 2.0 * stock.correlation * volatility * noise + noise * noise;
    let towards_exercise = claim.sign() * (law.drift(state) / rate - rate + stock.dividend_yield);
    let diffused = 0.639 * (variance * left).sqrt();
    let depth = match towards_exercise > 0.0 {
        true => diffused / (2.0 * diffused * towards_exercise / variance).hypot(1.0),
        false => diffused.hypot(0.5 * towards_exercise * left),
    };
    claim.break_even(rate) * (-claim.sign() * depth).exp()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::pde::fixtures::{claim, put};

    fn find(rate: f64, time_value: impl Fn(f64) -> f64) -> FreeBoundary {
        let parameters = put().build().unwrap();
        let claim = claim(&parameters, true);
        let spots: Vec<_> = (0..=60).map(|node| 0.02 * f64::from(node)).collect();
        let line: Vec<_> = spots.iter().map(|&spot| time_value(spot) as f32).collect();
        FreeBoundary::find(&claim, &spots, &line, 0.0, rate)
    }

    #[test]
    fn smooth_fit_places_the_boundary_anywhere_in_a_cell() {
        for boundary in [0.701, 0.707, 0.713, 0.719] {
            let gap = |spot: f64| (1.5 * (spot - boundary) - (spot - boundary).powi(2)).powi(2);
            let found = find(0.05, |spot| if spot > boundary { gap(spot) } else { 0.0 });
            assert!((found.signed_spot - boundary).abs() < 1e-6, "{found:?}");
            assert!((found.continued(0.68) - gap(0.68)).abs() < 1e-7, "{found:?}");
        }
    }

    #[test]
    fn put_has_no_boundary_at_a_negative_rate_whatever_the_nodes_hold() {
        assert_eq!(find(-0.01, |_| 0.0).signed_spot, f64::NEG_INFINITY);
    }
}
