//! The grids that rows are waiting for, and their packing into vectors.
//!
//! Lanes never mix, so the packing decides only how long the work takes, and never its result.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, Weak};

use futures_channel::oneshot;

use super::expiry::ExpiryMarket;
use super::lane::Lane;
use super::march::{self, Marching};
use super::readout::{Readings, SolvedGrid};
use super::schedule::Schedules;
use crate::lock::lock;
use crate::math::instruction_set::InstructionSet;
use crate::model::{Contract, OptionInMarket, Point};

/// The values that a vector computes between two looks at the clock: about a millisecond's worth.
const WORK_OF_A_SLICE: usize = 200_000;

/// A handle on the grids that are waiting. Clones share them.
#[derive(Clone, Default)]
pub(crate) struct GridQueue(Arc<Mutex<WaitingGrids>>);

#[derive(Default)]
struct WaitingGrids {
    /// The lanes of each group could share a vector. No group is empty.
    groups: Vec<VecDeque<WaitingLane>>,
    /// The rows that are ahead of the others, each with the round that it waits for.
    ahead: Vec<(Round, oneshot::Sender<()>)>,
    /// The expiries that rows are working on.
    expiries: Vec<Weak<Schedules>>,
}

/// A stage of a row's work. The cheaper goes first, since its rows may come to need the dearer too.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Round {
    Nearby,
    Refinement,
}

struct WaitingLane {
    lane: Lane,
    reply: oneshot::Sender<Readings>,
}

/// A vector that is being solved, and whom its lanes are for.
pub(crate) struct VectorSolve {
    march: Box<dyn Marching>,
    replies: Vec<oneshot::Sender<Readings>>,
}

impl GridQueue {
    /// The schedules of `option` from `point`, which it shares with all other options of its expiry.
    pub(crate) fn schedules(&self, option: &OptionInMarket, point: Point) -> Arc<Schedules> {
        let (market, &Contract { maturity, ref exercise, .. }) = (&option.market, &option.contract);
        let is_same = |known: &Arc<Schedules>| {
            let other = &known.expiry;
            (other.maturity, other.time, other.rate) == (maturity, point.time, point.rate)
                && other.exercise == *exercise
                && (Arc::ptr_eq(&other.market, market) || other.market == *market)
        };
        let expiries = &mut lock(&self.0).expiries;
        expiries.iter().rev().filter_map(Weak::upgrade).find(is_same).unwrap_or_else(|| {
            let new = Schedules::new(ExpiryMarket::new(
                market.clone(),
                exercise.clone(),
                maturity,
                point.time,
                point.rate,
            ));
            expiries.retain(|known| known.strong_count() > 0);
            expiries.push(Arc::downgrade(&new));
            new
        })
    }

    /// The values of `lanes` that are read at their centres.
    pub(super) async fn solve(&self, lanes: impl IntoIterator<Item = Lane>) -> Vec<SolvedGrid> {
        self.read(lanes).await.iter().map(|readings| readings[0]).collect()
    }

    /// Queues all of `lanes` at once, and waits for their readings.
    pub(super) async fn read(&self, lanes: impl IntoIterator<Item = Lane>) -> Vec<Readings> {
        let answers = Vec::from_iter(lanes.into_iter().map(|lane| self.add(lane)));
        let mut values = Vec::with_capacity(answers.len());
        for answer in answers {
            values.push(answer.await.expect("only a panic loses a lane"));
        }
        values
    }

    /// Waits until the other rows have no grid left to solve, so that those which go on to the same
    /// `round` start it together, and fill its vectors.
    pub(super) async fn wait_for(&self, round: Round) {
        let (start, started) = oneshot::channel();
        lock(&self.0).ahead.push((round, start));
        _ = started.await;
    }

    /// Lets the rows go on that wait for the most urgent round. Gives whether there were any.
    pub(crate) fn start_round(&self) -> bool {
        let ahead = &mut lock(&self.0).ahead;
        let first = ahead.iter().map(|&(round, _)| round).min();
        ahead
            .extract_if(.., |(round, _)| Some(*round) == first)
            .for_each(|(_, start)| _ = start.send(()));
        first.is_some()
    }

    fn add(&self, lane: Lane) -> oneshot::Receiver<Readings> {
        let (groups, (reply, answer)) = (&mut lock(&self.0).groups, oneshot::channel());
        let known = groups.iter().rposition(|group| group[0].lane.fits_with(&lane));
        let index = known.unwrap_or_else(|| {
            groups.push(VecDeque::new());
            groups.len() - 1
        });
        // A vector skips the projection if no lane needs it, so the lanes that do are kept together.
        match lane.option.has_early_exercise() && lane.option.slope < 0.0 {
            true => groups[index].push_front(WaitingLane { lane, reply }),
            false => groups[index].push_back(WaitingLane { lane, reply }),
        }
        answer
    }

    pub(crate) fn is_empty(&self) -> bool {
        let waiting = lock(&self.0);
        waiting.groups.is_empty() && waiting.ahead.is_empty()
    }

    /// Starts on a full vector if there is one, and else on the cheapest. Its rows may then come to
    /// need the dearer grids too, and fill their lanes.
    pub(crate) fn start_vector(&self, instruction_set: InstructionSet) -> Option<VectorSolve> {
        let mut waiting = lock(&self.0);
        let width = |lane: &Lane| march::width(lane.resolution.precision, instruction_set);
        let priority = |group: &VecDeque<WaitingLane>| {
            let lane = &group[0].lane;
            (group.len() < width(lane), lane.work())
        };
        let groups = &mut waiting.groups;
        let chosen = (0..groups.len()).min_by_key(|&index| priority(&groups[index]))?;
        let group = &mut groups[chosen];
        let packed = group.drain(group.len().saturating_sub(width(&group[0].lane))..);
        let (lanes, replies): (Vec<_>, _) =
            packed.map(|waiting| (waiting.lane, waiting.reply)).unzip();
        if group.is_empty() {
            groups.swap_remove(chosen);
        }
        drop(waiting);
        Some(VectorSolve { march: march::start(lanes, instruction_set), replies })
    }
}

impl VectorSolve {
    /// Works for about a millisecond at most, and gives itself back unless it has answered its lanes.
    pub(crate) fn advance(mut self) -> Option<Self> {
        let Some(values) = self.march.advance(WORK_OF_A_SLICE) else { return Some(self) };
        // A row that has lost interest has dropped its end.
        self.replies.into_iter().zip(values).for_each(|(reply, value)| _ = reply.send(value));
        None
    }
}
