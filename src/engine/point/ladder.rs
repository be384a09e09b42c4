//! A ladder: one option at several spots, its *rungs*, whose prices are read from the same grids.
//!
//! A grid holds every spot anyway, and one that is a little wider can be read at many. Each rung is refined as a point
//! is, with an estimate of its own, and only solves the grids that no rung before it has asked for. A rung that
//! these cannot serve, as beside the exercise boundary, is solved alone.

use futures_util::future::join_all;

use super::closed_form;
use super::goal::Goal;
use super::option::PointOption;
use super::queue::GridQueue;
use super::refinement::PointRefinement;
use super::solution::PointSolution;
use super::tuning::{LADDER_SPAN, SAFETY_FACTORS};
use crate::engine::Attempt;

/// A price with a strike of 1, and the estimate of its error.
#[derive(Debug, Clone, Copy)]
pub(crate) struct RungPrice {
    pub(crate) price: f64,
    pub(crate) error_estimate: f64,
}

/// The price of each of `rungs`, where a ladder gives it within the `goal`. They differ only in their spots,
/// which rise.
pub(crate) async fn ladder_prices(
    mut rungs: &[PointOption],
    goal: Goal,
    queue: &GridQueue,
) -> Vec<Option<RungPrice>> {
    let mut ladders = Vec::new();
    while let Some(first) = rungs.first() {
        let highest = first.spot * (2.0 * LADDER_SPAN * first.ladder_scale()).exp();
        let (near, rest) = rungs.split_at(rungs.partition_point(|rung| rung.spot <= highest));
        ladders.push(climb(near, goal, queue));
        rungs = rest;
    }
    join_all(ladders).await.concat()
}

/// The same for `rungs` that are within the span of one ladder.
async fn climb(rungs: &[PointOption], goal: Goal, queue: &GridQueue) -> Vec<Option<RungPrice>> {
    if rungs.len() == 1 || rungs.iter().all(|rung| closed_form::error(rung).is_some()) {
        return vec![None; rungs.len()];
    }
    let centre = PointOption::centre_of(rungs);
    let mut refinement = PointRefinement::new(&centre, goal, &SAFETY_FACTORS, queue);
    let mut prices = Vec::with_capacity(rungs.len());
    for (index, rung) in rungs.iter().enumerate() {
        let solution =
            PointSolution::of_grids(rung.clone(), goal, refinement.run_at(index, rung).await);
        prices.push(match solution {
            Attempt::Solved(it) if it.meets_goal() => {
                Some(RungPrice { price: it.value.price, error_estimate: it.error_estimate })
            }
            _ => None,
        });
    }
    prices
}
