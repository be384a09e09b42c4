//! The solution on one plane, and how it is read between the nodes.
//!
//! In the money it is read as the root of the time value, which is smooth up to the boundary and passes
//! through 0 there. A stencil takes only nodes that are well inside the region where the put is held.

use super::plane::Plane;
use super::policy;
use super::system::System;
use super::tail;
use crate::engine::pde::stencil::{Stencil, cell_of, dot};
use crate::engine::{Context, ContinuationValue};
use crate::error::Error;
use crate::model::Parameters;

/// A stencil is moved by up to this many nodes, to get it clear of the boundary.
const MOST_SHIFT: usize = 6;
/// Derivatives in the spot are lost to rounding below this, and the value is read along its tangent there.
const LEAST_SPOT: f64 = 1e-3;

#[derive(Debug)]
pub(super) struct Sheet {
    pub(super) plane: Plane,
    /// The time values, column by column.
    values: policy::Columns,
    /// For each column, how many states from the lowest are well inside the region where the put is held.
    inside: Vec<usize>,
    exponent: f64,
    /// What the iteration left unconverged.
    pub(super) residual: f64,
}

/// A function's value, its first two derivatives in the log spot, and that in the rate.
#[derive(Debug, Clone, Copy, Default)]
struct Jet {
    value: f64,
    slope: f64,
    curvature: f64,
    rate_slope: f64,
}

impl Sheet {
    /// Solves on `plane`, starting from the values of a `like` sheet.
    pub(super) fn solve(
        parameters: &Parameters,
        plane: Plane,
        like: Option<&Self>,
        context: &Context,
    ) -> Result<Self, Error> {
        let exponent = tail::exponent(parameters, &plane.states)?;
        let system = System::new(parameters, &plane, exponent);
        let guess = |log_spot: f64, rate| match like.filter(|_| log_spot <= 0.0) {
            Some(like) => like.root(log_spot, rate).value.max(0.0).powi(2),
            None => 1.0,
        };
        let column =
            |&log_spot: &f64| plane.states.iter().map(|&rate| guess(log_spot, rate)).collect();
        let (values, residual) =
            policy::solve(&system, plane.log_spots.iter().map(column).collect(), context)?;
        let inside = |(column, values): (usize, &Vec<f64>)| {
            // One cell from the boundary, the time value is the carry over the diagonal.
            let is_inside = |&(state, &value): &(usize, &f64)| {
                let equation = system.equation(column, state);
                value * equation.diagonal > 0.25 * equation.carry || equation.carry <= 0.0
            };
            values.iter().enumerate().take_while(is_inside).count()
        };
        let inside = values.iter().enumerate().map(inside).collect();
        Ok(Self { plane, values, inside, exponent, residual })
    }

    /// The value of holding the put. Just past the boundary it is continued smoothly.
    pub(super) fn continuation(&self, spot: f64, rate: f64) -> ContinuationValue {
        if spot < LEAST_SPOT {
            let least = self.continuation(LEAST_SPOT, rate);
            let log_spot = spot.ln().max(self.plane.log_spots[0]);
            let Jet { value, rate_slope, .. } = self.root(log_spot, rate);
            return ContinuationValue {
                price: 1.0 - spot + value * value,
                rate_delta: 2.0 * value * rate_slope,
                ..least
            };
        }
        let jet = if spot < 1.0 {
            self.in_the_money(spot, rate)
        } else {
            self.out_of_the_money(spot.ln(), rate)
        };
        ContinuationValue {
            price: jet.value,
            delta: jet.slope / spot,
            gamma: (jet.curvature - jet.slope) / spot / spot,
            theta: 0.0,
            rate_delta: jet.rate_slope,
        }
    }

    fn in_the_money(&self, spot: f64, rate: f64) -> Jet {
        let Jet { value, slope, curvature, rate_slope } = self.root(spot.ln(), rate);
        Jet {
            value: value * value + 1.0 - spot,
            slope: 2.0 * value * slope - spot,
            curvature: 2.0 * (slope * slope + value * curvature) - spot,
            rate_slope: 2.0 * value * rate_slope,
        }
    }

    fn out_of_the_money(&self, log_spot: f64, rate: f64) -> Jet {
        let Plane { log_spots, .. } = &self.plane;
        let within = log_spot.min(log_spots[log_spots.len() - 1]);
        let price = |column: usize, value: f64| value - log_spots[column].exp_m1().min(0.0);
        let jet = self.interpolate(self.corner(within, rate), within, rate, price);
        if within == log_spot {
            return jet;
        }
        let share = (self.exponent * (within - log_spot)).exp();
        let value = share * jet.value;
        Jet {
            value,
            slope: -self.exponent * value,
            curvature: self.exponent.powi(2) * value,
            rate_slope: share * jet.rate_slope,
        }
    }

    /// The root of the time value at a log spot of 0 or less. It is 0 or less where the put is exercised.
    fn root(&self, log_spot: f64, rate: f64) -> Jet {
        let (Plane { log_spots, states }, (column, state)) =
            (&self.plane, self.corner(log_spot, rate));
        let cell = (cell_of(log_spots, log_spot), cell_of(states, rate));
        if self.values[(cell.0 + 2).min(log_spots.len() - 1)][cell.1.saturating_sub(1)] <= 0.0 {
            return Jet::default();
        }
        // The held region lies above and to the left, so a stencil is inside if its other corner is.
        let shifted = |total: usize| {
            let splits = (0..=total.min(state)).map(|down| (column + total - down, state - down));
            let clear = splits.filter(|&(column, state)| {
                column + 4 <= log_spots.len() && state + 4 <= self.inside[column]
            });
            clear.max_by(|a, b| self.values[a.0][a.1 + 3].total_cmp(&self.values[b.0][b.1 + 3]))
        };
        let root = |column: usize, value: f64| {
            (value + log_spots[column].exp_m1().max(0.0)).max(0.0).sqrt()
        };
        match (0..=MOST_SHIFT).find_map(shifted) {
            Some(corner) => self.interpolate(corner, log_spot, rate, root),
            // The region is a sliver along the lowest rates, where the time value is next to nothing.
            None => self.on::<2>(cell, log_spot, rate, root),
        }
    }

    /// The first column and state of the stencil that is centred on a point.
    fn corner(&self, log_spot: f64, rate: f64) -> (usize, usize) {
        let first =
            |nodes: &[f64], point| cell_of(nodes, point).saturating_sub(1).min(nodes.len() - 4);
        (first(&self.plane.log_spots, log_spot), first(&self.plane.states, rate))
    }

    fn interpolate(
        &self,
        corner: (usize, usize),
        log_spot: f64,
        rate: f64,
        of: impl Fn(usize, f64) -> f64,
    ) -> Jet {
        self.on::<4>(corner, log_spot, rate, of)
    }

    /// The polynomial through `N` by `N` nodes from a corner, `of` each one's column and time value.
    fn on<const N: usize>(
        &self,
        (column, state): (usize, usize),
        log_spot: f64,
        rate: f64,
        of: impl Fn(usize, f64) -> f64,
    ) -> Jet {
        let along = Stencil::<N>::new(&self.plane.log_spots, column, log_spot);
        let across = Stencil::<N>::new(&self.plane.states, state, rate);
        let nodes: [[f64; N]; N] = std::array::from_fn(|i| {
            std::array::from_fn(|j| of(column + i, self.values[column + i][state + j]))
        });
        let values = nodes.map(|nodes| dot(&across.value, &nodes));
        Jet {
            value: dot(&along.value, &values),
            slope: dot(&along.slope, &values),
            curvature: dot(&along.curvature, &values),
            rate_slope: dot(&along.value, &nodes.map(|nodes| dot(&across.slope, &nodes))),
        }
    }

    /// The highest spot at which the put is exercised, if there is one.
    pub(super) fn boundary(&self, rate: f64) -> Option<f64> {
        let is_exercised = |log_spot| self.root(log_spot, rate).value <= 0.0;
        edge(self.plane.log_spots[0], 0.0, is_exercised).map(f64::exp)
    }

    /// The lowest rate from `low` to `high` at which the put is exercised, if there is one.
    pub(super) fn critical_rate(&self, spot: f64, low: f64, high: f64) -> Option<f64> {
        let log_spot = spot.ln().max(self.plane.log_spots[0]);
        let is_exercised = |rate| self.root(log_spot, rate).value <= 0.0;
        if is_exercised(low) { Some(low) } else { edge(high, low, is_exercised) }
    }

    pub(super) fn bytes(&self) -> usize {
        (self.plane.log_spots.len() + 1) * (self.plane.states.len() + 5) * size_of::<f64>()
    }
}

/// The end of the exercise region between a point that may be `exercised` and one that is `held`.
fn edge(mut exercised: f64, mut held: f64, is_exercised: impl Fn(f64) -> bool) -> Option<f64> {
    /// They leave under a ten-millionth of the spot.
    const HALVINGS: usize = 28;
    is_exercised(exercised).then(|| {
        for _ in 0..HALVINGS {
            let middle = 0.5 * (exercised + held);
            *if is_exercised(middle) { &mut exercised } else { &mut held } = middle;
        }
        exercised
    })
}
