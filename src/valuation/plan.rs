//! Gathers the rows that have work in common, and cuts them into tasks.

use std::collections::{HashMap, VecDeque};
use std::sync::Arc;

use super::{Row, SurfaceKey, Task};
use crate::error::Error;
use crate::pricing::SurfaceSet;

/// The most rows in a task that reads a surface. Reading them takes a few milliseconds.
const MOST_READS: usize = 1024;
/// The most rows in a task whose rows do their own solves. More would fill few more lanes, and each
/// holds some kilobytes until it is answered.
const MOST_SOLVES: usize = 256;
/// Rows differ much in cost, so tasks must shrink towards the end for the threads to finish together.
/// A task takes at most one part in this many of a thread's share of the rows that are left.
const PARTS_OF_A_SHARE: usize = 8;
/// For rows that share vectors, small tasks leave lanes empty. These take the place of that limit.
const PARTS_OF_A_SHARE_OF_LANES: usize = 2;
const LEAST_LANES: usize = 16;

/// Rows, each with its place in the input.
type Placed<R> = VecDeque<(usize, R)>;

/// Rows that are waiting to be valued.
pub(crate) struct Plan<R> {
    /// The rows of each surface, in order of the surfaces' first appearance.
    by_surface: Vec<Placed<R>>,
    index_of: HashMap<SurfaceKey, usize>,
    /// The key of the latest row and its index, which neighbours mostly share.
    latest: Option<(SurfaceKey, usize)>,
    /// The rows that do their own solves.
    by_expiry: Placed<R>,
}

/// Work that is done as one plan after another, each of which may rest on the answers before it.
pub(crate) trait Staged: Send {
    type Work: Row;

    /// The next plan, until there is none. Every answer to the last must have been received.
    fn next_plan(&mut self) -> Option<Plan<Self::Work>>;

    /// Takes the answer to one row of the latest plan, and gives how many of its own rows that has finished.
    fn receive(
        &mut self,
        place: usize,
        answer: Result<<Self::Work as Row>::Answer, Error>,
    ) -> usize;
}

impl<R> Default for Plan<R> {
    fn default() -> Self {
        let (by_surface, index_of, latest, by_expiry) = Default::default();
        Self { by_surface, index_of, latest, by_expiry }
    }
}

impl<R: Row> FromIterator<(usize, R)> for Plan<R> {
    fn from_iter<I: IntoIterator<Item = (usize, R)>>(rows: I) -> Self {
        let mut plan = Self::default();
        rows.into_iter().for_each(|(place, row)| plan.add(place, row));
        plan
    }
}

impl<R: Row> Plan<R> {
    /// Adds `row`, whose answer will come back under `place`.
    pub(crate) fn add(&mut self, place: usize, row: R) {
        let Some(key) = row.surface().map(|(option, _)| option.key) else {
            return self.by_expiry.push_back((place, row));
        };
        let index = match self.latest {
            Some((latest, index)) if latest == key => index,
            _ => *self.index_of.entry(key).or_insert(self.by_surface.len()),
        };
        if index == self.by_surface.len() {
            self.by_surface.push(Placed::with_capacity(1));
        }
        self.by_surface[index].push_back((place, row));
        self.latest = Some((key, index));
    }

    /// The rows that share no solve: the first of each surface, and each that does its own.
    pub(crate) fn distinct(&self) -> impl Iterator<Item = &R> {
        let firsts = self.by_surface.iter().filter_map(VecDeque::front);
        firsts.chain(&self.by_expiry).map(|(_, row)| row)
    }

    /// Takes out the rows that do their own solves, which need not wait for rows to come.
    pub(crate) fn take_expiries(&mut self) -> Self {
        Self { by_expiry: std::mem::take(&mut self.by_expiry), ..Self::default() }
    }

    /// The tasks, in the order in which this many `threads` should take them up.
    pub(crate) fn into_tasks(self, threads: usize) -> Vec<Task<R>> {
        let mut tasks = surface_tasks(self.by_surface, threads);
        let mut rows = self.by_expiry;
        // The longest options are the slowest, so they go first.
        rows.make_contiguous().sort_by(|a, b| b.1.maturity().total_cmp(&a.1.maturity()));
        let no_surfaces = Arc::<SurfaceSet>::default();
        while !rows.is_empty() {
            let most = match rows[0].1.takes_a_lane() {
                _ if threads == 1 => MOST_SOLVES,
                true => (rows.len() / (PARTS_OF_A_SHARE_OF_LANES * threads)).max(LEAST_LANES),
                false => (rows.len() / (PARTS_OF_A_SHARE * threads)).max(1),
            };
            let most = most.min(MOST_SOLVES).min(rows.len());
            let maturity = |index: usize| rows.get(index).map(|(_, row)| row.maturity());
            // A task holds whole expiries where they are small, and else a part of one.
            let end = (1..=most).rev().find(|&end| maturity(end) != maturity(end - 1));
            let part = rows.drain(..end.unwrap_or(most)).collect();
            tasks.push(Task::new(part, no_surfaces.clone(), tasks.len()));
        }
        tasks
    }
}

/// As many surfaces as there are `threads` take turns, until their rows run out. So the threads solve
/// different surfaces, and only a few are in memory at once.
fn surface_tasks<R: Row>(groups: Vec<Placed<R>>, threads: usize) -> Vec<Task<R>> {
    let mut waiting = groups.into_iter().enumerate();
    let (mut open, mut tasks) = (VecDeque::new(), Vec::new());
    loop {
        let opened = waiting.by_ref().take(threads - open.len());
        open.extend(opened.map(|(group, rows)| (group, rows, Arc::<SurfaceSet>::default())));
        let Some((group, mut rows, surfaces)) = open.pop_front() else { return tasks };
        let part = rows.drain(..rows.len().min(MOST_READS)).collect();
        tasks.push(Task::new(part, surfaces.clone(), group));
        if !rows.is_empty() {
            open.push_back((group, rows, surfaces));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Preference;
    use crate::model::{Engine, Parameters, Point};
    use crate::valuation::{Greeks, Identified, Request};

    /// The places in each task of a plan of puts, each given as its strike and its maturity.
    fn planned(puts: &[(f64, f64)], engine: Engine, threads: usize) -> Vec<Vec<usize>> {
        let market = Parameters::builder().volatility(0.2).rate_volatility(0.0).engine(engine);
        let request = |&(strike, maturity): &(f64, f64)| {
            let parameters = market.clone().strike(strike).maturity(maturity).build().unwrap();
            let point = Point { time: 0.0, rate: 0.05, spot: 100.0 };
            let option = Arc::new(Identified::new(parameters));
            Request::quote(option, point, Greeks::Standard, Preference::Surface)
        };
        let plan = Plan::from_iter(puts.iter().map(request).enumerate());
        plan.into_tasks(threads).iter().map(Task::places).collect()
    }

    #[test]
    fn rows_share_a_surface_whatever_their_order_and_their_strikes() {
        let puts = [(90.0, 1.0), (100.0, 2.0), (110.0, 1.0), (80.0, 2.0), (90.0, 3.0)];
        assert_eq!(planned(&puts, Engine::Auto, 2), [vec![0, 2], vec![1, 3], vec![4]]);
    }

    #[test]
    fn threads_start_on_different_surfaces_and_no_more_are_open_than_threads() {
        let puts = Vec::from_iter((0..6 * MOST_READS).map(|row| (100.0, 1.0 + (row % 3) as f64)));
        let surfaces = planned(&puts, Engine::Auto, 2).into_iter().map(|places| places[0] % 3);
        assert_eq!(Vec::from_iter(surfaces), [0, 1, 0, 1, 2, 2]);
    }

    #[test]
    fn point_rows_go_by_expiry_and_each_is_planned_once() {
        let puts = Vec::from_iter((0..3000).map(|row| (100.0, 1.0 + f64::from(row % 3))));
        let tasks = planned(&puts, Engine::Point, 2);
        assert!(tasks.iter().all(|task| task.iter().all(|place| place % 3 == task[0] % 3)));
        assert_eq!((tasks[0].len(), tasks[0][0] % 3), (MOST_SOLVES, 2));
        assert!(tasks.last().unwrap().len() <= LEAST_LANES);
        let mut places = tasks.concat();
        places.sort_unstable();
        assert_eq!(places, Vec::from_iter(0..3000));
    }
}
