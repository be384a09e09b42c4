//! Rows that are valued together, a turn at a time.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::Identified;
use crate::engine::{Attempt, Context, Cost};
use crate::error::Error;
use crate::pricing::{Need, SurfaceSet};

/// Something that has been checked, and can be valued.
pub(crate) trait Row: Send + 'static {
    type Answer: Send + 'static;

    /// The maturity of its option, in years.
    fn maturity(&self) -> f64;

    /// The least that answering it costs.
    fn cost(&self) -> Cost;

    /// The option whose surfaces it reads, and what it needs of them. A row that does its own solves
    /// has none.
    fn surface(&self) -> Option<(&Arc<Identified>, Need)> {
        None
    }

    /// Whether the service's metrics count it as one solve of the point engine.
    fn is_point_solve(&self) -> bool {
        false
    }

    /// Answers on the calling thread, or declines if that turns out to cost more than `limit`.
    /// `surfaces` lack nothing that [`Row::surface`] asks for.
    fn answer(
        &self,
        surfaces: &SurfaceSet,
        limit: Cost,
        context: &Context,
    ) -> Result<Attempt<Self::Answer>, Error>;
}

/// The rows that a turn answered, each with its place. A row's error costs no other row.
pub(crate) type Answered<R> = Vec<(usize, Result<<R as Row>::Answer, Error>)>;

/// Some rows of one surface, or of neighbouring expiries.
///
/// Whoever runs a task first solves what is [`Task::lacking`], and then calls [`Task::advance`] until
/// the task [is done](Task::is_done).
pub(crate) struct Task<R> {
    /// The rows that are still to be answered, each with its place in the input.
    rows: VecDeque<(usize, R)>,
    /// The surfaces that the rows read. They live as long as any task of the same group.
    pub(crate) surfaces: Arc<SurfaceSet>,
    /// Tasks that share their surfaces have the same number, which is below the count of tasks.
    pub(crate) group: usize,
    /// Whether the next row has declined a quick turn.
    is_deferred: bool,
}

impl<R: Row> Task<R> {
    pub(super) fn new(rows: VecDeque<(usize, R)>, surfaces: Arc<SurfaceSet>, group: usize) -> Self {
        Self { rows, surfaces, group, is_deferred: false }
    }

    pub(crate) fn is_done(&self) -> bool {
        self.rows.is_empty()
    }

    /// The places of the rows that are still to be answered.
    pub(crate) fn places(&self) -> Vec<usize> {
        self.rows.iter().map(|&(place, _)| place).collect()
    }

    /// The option that the rows share, and all that they need of it, if any of that is unsolved.
    pub(crate) fn lacking(&self) -> Option<(Arc<Identified>, Vec<Need>)> {
        let (option, _) = self.rows.front()?.1.surface()?;
        let needs = Vec::from_iter(self.rows.iter().filter_map(|(_, row)| Some(row.surface()?.1)));
        let is_lacking = needs.iter().any(|&need| self.surfaces.missing(need).is_some());
        is_lacking.then(|| (option.clone(), needs))
    }

    /// The least that the next turn costs.
    pub(crate) fn cost(&self) -> Cost {
        match self.rows.front() {
            Some((_, row)) if !self.is_deferred => row.cost(),
            _ => Cost::Slow,
        }
    }

    /// Takes one turn: answers rows until its time is up, or the next row costs more than `limit`.
    /// `observe` is told of each attempt, and of what it took. The only error is a cancellation.
    pub(crate) fn advance(
        &mut self,
        limit: Cost,
        answered: &mut Answered<R>,
        context: &Context,
        observe: impl Fn(&R, &Result<Attempt<R::Answer>, Error>, Duration),
    ) -> Result<(), Error> {
        let mut now = Instant::now();
        let end = now + turn_length(limit);
        while let Some((place, row)) = self.rows.front()
            && now < end
            && self.cost() <= limit
        {
            context.cancel.check()?;
            let attempt = row.answer(&self.surfaces, limit, context);
            let start = std::mem::replace(&mut now, Instant::now());
            observe(row, &attempt, now - start);
            match attempt {
                Err(Error::Cancelled) => return Err(Error::Cancelled),
                Ok(Attempt::Declined(_)) if limit == Cost::Quick => self.is_deferred = true,
                attempt => {
                    answered.push((*place, attempt.map(Attempt::expect_solved)));
                    self.skip();
                }
            }
        }
        Ok(())
    }

    /// Drops the next row, and gives its place.
    pub(super) fn skip(&mut self) -> Option<usize> {
        self.is_deferred = false;
        self.rows.pop_front().map(|(place, _)| place)
    }
}

/// How long a turn keeps its thread. Handing a thread over takes about 50 µs.
fn turn_length(cost: Cost) -> Duration {
    Duration::from_millis(if cost == Cost::Quick { 5 } else { 25 })
}
