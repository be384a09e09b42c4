//! The nodes of a solve, in time, rate and spot.

use crate::math::lanes::MAX_WIDTH;

/// Three levels of nodes over the last part of an option's life. Each halves the cells of the last
/// in spot and time. They share their states, along which the scheme is of fourth order as it is.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Mesh {
    /// The finest level's, rising.
    pub(super) log_spots: Vec<f64>,
    /// Rising.
    pub(super) states: Vec<f64>,
    /// From the maturity backwards.
    pub(super) periods: Vec<Period>,
    /// Whether the spot diffuses enough more to keep the scheme monotone, at the cost of an order.
    pub(super) is_damped: bool,
}

/// A stretch of time without a dividend or a jump of the curve inside it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Period {
    pub(super) start: f64,
    pub(super) end: f64,
    /// The cash dividend that is paid at its end.
    pub(super) dividend: f64,
    /// The intervals between the slices that the coarsest level keeps.
    pub(super) intervals: usize,
}

/// One of a mesh's levels, as the number of its cells in a cell of the coarsest.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum MeshLevel {
    Coarse = 1,
    Middle = 2,
    Fine = 4,
}

const FINEST: usize = MeshLevel::Fine as usize;

/// The time steps between two slices that a level keeps.
pub(super) const STEPS_PER_INTERVAL: usize = 3;

impl Period {
    /// The time from the end back to `index` of `count` marks. The marks crowd towards the end,
    /// where the value moves like the square root of time.
    pub(super) fn elapsed(&self, index: usize, count: usize) -> f64 {
        (self.end - self.start) * (index as f64 / count as f64).powi(2)
    }

    /// The time `elapsed` before the end, on this period's side of a jump at either end.
    pub(super) fn time(&self, elapsed: f64) -> f64 {
        (self.end - elapsed).min(self.end.next_down()).max(self.start)
    }
}

impl Mesh {
    /// The signed spots of a level's nodes, rising. A spot of 0 is one of the ends.
    pub(super) fn signed_spots(&self, level: MeshLevel, sign: f64) -> Vec<f64> {
        let spots = self.log_spots.iter().step_by(FINEST / level as usize).map(|log| log.exp());
        let mut signed_spots: Vec<_> = [0.0].into_iter().chain(spots).map(|x| sign * x).collect();
        if sign < 0.0 {
            signed_spots.reverse();
        }
        signed_spots
    }

    /// The same mesh with every other state.
    pub(super) fn with_half_the_states(&self) -> Self {
        Self { states: self.states.iter().step_by(2).copied().collect(), ..self.clone() }
    }

    /// The slices that `level` keeps.
    pub(super) fn slices(&self, level: MeshLevel) -> usize {
        self.periods.iter().map(|period| period.intervals * level as usize + 1).sum()
    }

    /// The finest level's nodes times its time steps, which a solve's time is proportional to.
    pub(super) fn work(&self) -> f64 {
        let intervals: usize = self.periods.iter().map(|period| period.intervals).sum();
        let steps = intervals * FINEST * STEPS_PER_INTERVAL;
        steps as f64 * self.log_spots.len() as f64 * self.states.len() as f64
    }

    /// The memory that the finest level takes to step: the scheme's four fields, and a copy of one
    /// at a dividend.
    pub(super) fn scheme_bytes(&self) -> usize {
        5 * (self.log_spots.len() + 1)
            * self.states.len().next_multiple_of(MAX_WIDTH)
            * size_of::<f64>()
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.log_spots) + size_of_val(&*self.states) + size_of_val(&*self.periods)
    }
}
