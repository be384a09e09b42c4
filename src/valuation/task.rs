//! Rows that are valued together, a turn at a time.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::Identified;
use crate::engine::{Context, Cost, Rounds, Solver};
use crate::error::Error;
use crate::pricing::{Need, SurfaceSet};

/// Something that has been checked, and can be valued.
pub(crate) trait Row: Send + 'static {
    type Answer: Send + 'static;

    /// The maturity of its option, in years.
    fn maturity(&self) -> f64;

    /// The option whose surfaces it reads, and what it needs of them. A row that does its own solves
    /// has none.
    fn surface(&self) -> Option<(&Arc<Identified>, Need)> {
        None
    }

    /// Whether it is one option for the point engine, and so shares vectors with others of its expiry.
    fn takes_a_lane(&self) -> bool {
        false
    }

    /// Its answer. `surfaces` lack nothing that [`Row::surface`] asks for, and `solver` does all other
    /// solves.
    fn answer(
        self,
        surfaces: Arc<SurfaceSet>,
        solver: Solver,
    ) -> impl Future<Output = Result<Self::Answer, Error>> + Send + 'static;
}

/// What became of one row. Its error costs no other row.
pub(crate) struct Answered<R: Row> {
    pub(crate) place: usize,
    pub(crate) answer: Result<R::Answer, Error>,
    /// As [`Row::takes_a_lane`].
    pub(crate) took_a_lane: bool,
    /// Its share of the task's time.
    pub(crate) elapsed: Duration,
}

/// Some rows of one surface, or of neighbouring expiries.
///
/// Whoever runs a task first solves what is [`Task::lacking`], and then calls [`Task::advance`] until
/// the task [is done](Task::is_done).
pub(crate) struct Task<R: Row> {
    /// The rows, each with its place in the input, until the first turn starts them.
    waiting: Vec<(usize, R)>,
    started: Rounds<'static, Answered<R>>,
    /// The places of the rows that have been started and not answered.
    unanswered: BTreeSet<usize>,
    /// The time that no answer has yet been charged with.
    uncharged: Duration,
    /// The surfaces that the rows read. They live as long as any task of the same group.
    pub(crate) surfaces: Arc<SurfaceSet>,
    /// Tasks that share their surfaces have the same number, which is below the count of tasks.
    pub(crate) group: usize,
}

impl<R: Row> Task<R> {
    pub(super) fn new(waiting: Vec<(usize, R)>, surfaces: Arc<SurfaceSet>, group: usize) -> Self {
        let (started, unanswered, uncharged) = Default::default();
        Self { waiting, started, unanswered, uncharged, surfaces, group }
    }

    /// Whether nothing is left to do. A row that has panicked is then still among the [`Task::places`].
    pub(crate) fn is_done(&self) -> bool {
        self.waiting.is_empty() && self.started.is_empty()
    }

    /// The places of the rows that have no answer yet.
    pub(crate) fn places(&self) -> Vec<usize> {
        self.waiting.iter().map(|(place, _)| place).chain(&self.unanswered).copied().collect()
    }

    /// The option that the rows share, and all that they need of it, if any of that is unsolved.
    pub(crate) fn lacking(&self) -> Option<(Arc<Identified>, Vec<Need>)> {
        let (option, _) = self.waiting.first()?.1.surface()?;
        let needs =
            Vec::from_iter(self.waiting.iter().filter_map(|(_, row)| Some(row.surface()?.1)));
        let is_lacking = needs.iter().any(|&need| self.surfaces.missing(need).is_some());
        is_lacking.then(|| (option.clone(), needs))
    }

    /// The least that the next turn costs.
    pub(crate) fn cost(&self) -> Cost {
        self.started.cost()
    }

    /// Takes one turn: works until its time is up, or what comes next costs more than `limit`. The only
    /// error is a cancellation.
    pub(crate) fn advance(
        &mut self,
        limit: Cost,
        answered: &mut Vec<Answered<R>>,
        context: &Context,
    ) -> Result<(), Error> {
        let Self { waiting, started, unanswered, uncharged, surfaces, .. } = self;
        let mut now = Instant::now();
        let end = now + turn_length(limit);
        for (place, row) in std::mem::take(waiting) {
            let (surfaces, took_a_lane) = (surfaces.clone(), row.takes_a_lane());
            unanswered.insert(place);
            started.add(|solver| async move {
                let answer = row.answer(surfaces, solver).await;
                Answered { place, answer, took_a_lane, elapsed: Duration::ZERO }
            });
        }
        started.advance(limit, Some(end), context, &mut |row| {
            let start = std::mem::replace(&mut now, Instant::now());
            let elapsed = (*uncharged + (now - start)) / unanswered.len() as u32;
            *uncharged = *uncharged + (now - start) - elapsed;
            unanswered.remove(&row.place);
            answered.push(Answered { elapsed, ..row });
        })?;
        *uncharged += now.elapsed();
        Ok(())
    }
}

/// How long a turn keeps its thread. Handing a thread over takes about 50 µs.
fn turn_length(cost: Cost) -> Duration {
    Duration::from_millis(if cost == Cost::Quick { 5 } else { 25 })
}
