//! The stationary pricing equation on a plane, as one row for each node.
//!
//! A row says that the generator of the time value, less its interest, equals the carry that is given up by
//! waiting. It ties a *column* of nodes, those of one log spot, to the columns on either side.

use super::plane::Plane;
use crate::engine::pde::rate_operator::{Band, RateOperator};
use crate::model::{Parameters, Stock};

/// One node's equation.
#[derive(Debug, Clone, Copy)]
pub(super) struct NodeEquation {
    /// The weights of the nearby rates in the column below, the node's own and that above. The node itself
    /// has 0 here.
    pub(super) neighbours: [Band; 3],
    /// The node's own weight, negated.
    pub(super) diagonal: f64,
    /// What the weighted sum comes to where the option is held.
    pub(super) carry: f64,
    pub(super) is_in_the_money: bool,
}

pub(super) struct System<'a> {
    pub(super) plane: &'a Plane,
    operator: RateOperator,
    stock: Stock,
    /// The value beyond the last column falls as the spot to minus this power.
    exponent: f64,
}

impl<'a> System<'a> {
    pub(super) fn new(parameters: &Parameters, plane: &'a Plane, exponent: f64) -> Self {
        let operator = RateOperator::new(parameters.market.rates.law(), &plane.states);
        Self { plane, operator, stock: parameters.stock(), exponent }
    }

    pub(super) fn equation(&self, column: usize, state: usize) -> NodeEquation {
        let (log_spots, rate) = (&self.plane.log_spots, self.plane.states[state]);
        let Stock { volatility, correlation, dividend_yield } = self.stock;
        let (last, log_spot) = (log_spots.len() - 1, log_spots[column]);
        // Past each end lies one more cell, as long as its neighbour.
        let cell = |start: usize| log_spots[start + 1] - log_spots[start];
        let (below, above) = (cell(column.saturating_sub(1)), cell(column.min(last - 1)));
        let (variance, span) = (volatility.powi(2), below + above);
        let drift = rate - dividend_yield - 0.5 * variance;
        let side = |sign: f64, cell: f64| {
            let mut band = self.operator.exposure[state]
                .map(|weight| sign * correlation * volatility * weight / span);
            band[2] += (variance / cell + sign * drift) / span;
            band
        };
        let (mut lower, mut own, mut upper) =
            (side(-1.0, below), self.operator.generator[state], side(1.0, above));
        own[2] -= variance / (below * above) + rate;
        let carry = match log_spot {
            // The payoff's kink is a source of time value.
            0.0 => lower.iter().sum::<f64>() * (-below).exp_m1(),
            ..0.0 => rate - dividend_yield * log_spot.exp(),
            _ => 0.0,
        };
        let mut fold = |side: &mut Band, share: f64| {
            own.iter_mut()
                .zip(std::mem::take(side))
                .for_each(|(own, weight)| *own += share * weight);
        };
        if column == 0 {
            fold(&mut lower, 1.0);
        } else if column == last {
            fold(&mut upper, (-self.exponent * above).exp());
        }
        let diagonal = -std::mem::take(&mut own[2]);
        NodeEquation {
            neighbours: [lower, own, upper],
            diagonal,
            carry,
            is_in_the_money: log_spot < 0.0,
        }
    }
}

/// The states that a `band` of the row of `state` reaches among the first `count`, with their weights.
pub(super) fn reached(
    band: &Band,
    state: usize,
    count: usize,
) -> impl Iterator<Item = (usize, f64)> {
    let entry =
        move |(offset, &weight): (usize, &f64)| Some(((state + offset).checked_sub(2)?, weight));
    band.iter()
        .enumerate()
        .filter_map(entry)
        .filter(move |&(other, weight)| other < count && weight != 0.0)
}
