//! The nodes of a solve, in time, rate and spot.

use crate::math::lanes::SINGLES;

/// Three levels of nodes over the last part of an option's life. Each halves the cells of the last
/// in spot and time. They share their states, along which the scheme is of fourth order as it is.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Mesh {
    /// The finest level's log spots, in rising order.
    pub(super) log_spots: Vec<f64>,
    /// The states, in rising order.
    pub(super) states: Vec<f64>,
    /// The periods, from the maturity backwards.
    pub(super) periods: Vec<Period>,
    /// Whether the spot is given enough extra diffusion to keep the scheme monotone, at the cost of
    /// an order.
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
    /// The time steps between two slices that a level keeps.
    pub(super) steps_an_interval: usize,
}

/// One of a mesh's levels, as the number of its cells in a cell of the coarsest.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum MeshLevel {
    Coarse = 1,
    Middle = 2,
    Fine = 4,
}

const FINEST: usize = MeshLevel::Fine as usize;

impl MeshLevel {
    /// The level with half the cell size.
    pub(super) fn finer(self) -> Self {
        if self == Self::Coarse { Self::Middle } else { Self::Fine }
    }
}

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

    /// The number of slices that `level` keeps.
    pub(super) fn slices(&self, level: MeshLevel) -> usize {
        self.periods.iter().map(|period| period.intervals * level as usize + 1).sum()
    }

    /// The number of values in all the slices that `level` keeps.
    pub(super) fn values(&self, level: MeshLevel) -> usize {
        self.slices(level)
            * self.states.len()
            * (self.log_spots.len() / (FINEST / level as usize) + 2)
    }

    /// A measure that is proportional to a solve's time: the finest level's nodes times its time
    /// steps, and the table's values. By a profile, storing and checking one of those takes two
    /// steps of a node.
    pub(super) fn cost(&self) -> f64 {
        let steps: usize = self.periods.iter().map(|it| it.intervals * it.steps_an_interval).sum();
        (FINEST * steps * self.nodes() + 2 * self.values(MeshLevel::Middle)) as f64
    }

    /// The number of the finest level's nodes, with its states rounded up to whole vectors.
    pub(super) fn nodes(&self) -> usize {
        (self.log_spots.len() + 1) * self.states.len().next_multiple_of(SINGLES)
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.log_spots) + size_of_val(&*self.states) + size_of_val(&*self.periods)
    }
}
