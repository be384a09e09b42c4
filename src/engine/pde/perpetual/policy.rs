//! Howard's policy iteration: choose where to exercise, solve for the value of that, and choose again.
//!
//! A node's *clearance* is its distance from the boundary in cells, held to the range from 0 to 1. The time
//! value leaves the boundary as a parabola. For that the second difference is exact, if a node at a clearance
//! `t` gives up the share `1 − (1 − t)²/2` of its carry. So the boundary lies between the nodes, and the error
//! does not jump as they move.

use faer::Mat;
use faer::linalg::solvers::Solve;

use super::system::{NodeEquation, System, reached};
use crate::engine::Context;
use crate::error::Error;

/// From the values of a coarser plane it takes one to three rounds, and from none about twenty.
const MOST_ROUNDS: usize = 80;
/// The iteration is Newton's once the exercised nodes are settled, so a change of clearance as small as this
/// leaves an error of its square, times the time value one cell from the boundary.
const SETTLED: f64 = 0.03;

/// The time values, column by column.
pub(super) type Columns = Vec<Vec<f64>>;

/// The time values, from a guess at them, and by how much the last round changed any if they had not settled.
pub(super) fn solve(
    system: &System,
    mut values: Columns,
    context: &Context,
) -> Result<(Columns, f64), Error> {
    let _charge = context.memory.take(system.plane.solve_bytes())?;
    let count = values.len();
    let (mut policy, mut eliminated) = (vec![Vec::new(); count], vec![Mat::new(); count + 1]);
    let mut change = 0.0;
    for _ in 0..MOST_ROUNDS {
        let better = Vec::from_iter((0..count).map(|column| clearances(system, &values, column)));
        let has_moved = |&column: &usize| {
            let (old, new): (&Vec<f64>, _) = (&policy[column], &better[column]);
            old.is_empty() || old.iter().zip(new).any(|(old, new)| (old - new).abs() > SETTLED)
        };
        let Some(highest) = (0..count).rev().find(has_moved) else { return Ok((values, 0.0)) };
        policy[..=highest].clone_from_slice(&better[..=highest]);
        // The columns above keep their elimination, but for the one whose size depends on this one's.
        for column in (0..count.min(highest + 2)).rev() {
            context.cancel.check()?;
            eliminated[column] = eliminate(system, &policy, column, &eliminated[column + 1]);
        }
        let solved = substitute(&eliminated[..count], system.plane.states.len());
        let changes = solved
            .iter()
            .flatten()
            .zip(values.iter().flatten())
            .map(|(new, old)| (new - old).abs());
        change = changes.max_by(f64::total_cmp).unwrap_or_default();
        values = solved;
    }
    Ok((values, change))
}

/// The clearance at which each node of `column` would meet its equation, if its neighbours kept their `values`.
fn clearances(system: &System, values: &Columns, column: usize) -> Vec<f64> {
    let clearance = |state: usize| {
        let NodeEquation { neighbours, carry, is_in_the_money, .. } =
            system.equation(column, state);
        if !is_in_the_money || carry <= 0.0 {
            return 1.0;
        }
        let columns = [column.saturating_sub(1), column, column + 1].map(|column| &values[column]);
        let pull = |(band, values): (_, &Vec<f64>)| -> f64 {
            reached(band, state, values.len()).map(|(other, weight)| weight * values[other]).sum()
        };
        let pull: f64 = neighbours.iter().zip(columns).map(pull).sum();
        ((2.0 * pull / carry).max(1.0).sqrt() - 1.0).min(1.0)
    };
    (0..values[column].len()).map(clearance).collect()
}

/// How many of a column's states are unknown: those up to the last that is held.
fn held(clearances: &[f64]) -> usize {
    clearances.iter().rposition(|&clearance| clearance > 0.0).map_or(0, |last| last + 1)
}

/// The unknowns of `column` in terms of those below it: a row for each, with its weights and then a constant.
/// `above` is the same for the next column.
fn eliminate(system: &System, policy: &Columns, column: usize, above: &Mat<f64>) -> Mat<f64> {
    let own = held(&policy[column]);
    let below = column.checked_sub(1).map_or(0, |below| held(&policy[below]));
    let (mut matrix, mut sides) = (Mat::zeros(own, own), Mat::zeros(own, below + 1));
    let mut from_above = Vec::with_capacity(5 * own);
    for (state, &clearance) in policy[column][..own].iter().enumerate() {
        let NodeEquation { neighbours: [lower, middle, upper], diagonal, carry, .. } =
            system.equation(column, state);
        let share = 2.0 * clearance / (1.0 + clearance);
        (matrix[(state, state)], sides[(state, below)]) = (diagonal, -clearance * carry);
        reached(&middle, state, own)
            .for_each(|(other, weight)| matrix[(state, other)] -= share * weight);
        reached(&lower, state, below)
            .for_each(|(other, weight)| sides[(state, other)] = share * weight);
        from_above.extend(
            reached(&upper, state, above.nrows())
                .map(|(other, weight)| (state, other, share * weight)),
        );
    }
    // The matrices lie column by column, so this order reads them in sequence.
    for at in 0..above.ncols() {
        let (sum, sign) = if at < own {
            (matrix.col_as_slice_mut(at), -1.0)
        } else {
            (sides.col_as_slice_mut(below), 1.0)
        };
        let above = above.col_as_slice(at);
        from_above
            .iter()
            .for_each(|&(state, other, weight)| sum[state] += sign * weight * above[other]);
    }
    matrix.partial_piv_lu().solve_in_place(&mut sides);
    sides
}

fn substitute(eliminated: &[Mat<f64>], states: usize) -> Columns {
    let mut below = Vec::new();
    let column = |rows: &Mat<f64>| {
        below.truncate(rows.ncols() - 1);
        below.push(1.0);
        below = (rows * faer::ColRef::from_slice(&below)).iter().copied().collect();
        below.resize(states, 0.0);
        below.clone()
    };
    eliminated.iter().map(column).collect()
}
