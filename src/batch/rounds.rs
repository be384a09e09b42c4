//! One round of a book: its rows are read, answered and written on the pool.

use std::io::Read;
use std::sync::Arc;

use tokio::task::JoinSet;

use super::groups::{Groups, in_jobs};
use super::validator::{Keyed, RowValidator};
use super::{Advice, Book, Outcome};
use crate::format::book::CsvBook;
use crate::format::table::{Record, Rows, TableError};
use crate::request::{Fields, Identified, Question, Validator};
use crate::service::log::RequestId;
use crate::service::{Failure, Lane, Service, Ticket};

/// The memory that a round's rows may take, by [`Batch::weight`].
pub(crate) const ROUND_BYTES: usize = 24 << 20;
/// Of a result's row in either form, rounded up.
pub(crate) const USUAL_ROW_BYTES: usize = 640;
/// How many failures of a round are described beside their rows, for a summary.
pub(crate) const MOST_COMPLAINTS: usize = 5;

/// One book on its way through the pool.
pub(crate) struct Batch<B> {
    pub(crate) service: Arc<Service>,
    pub(crate) ticket: Ticket,
    pub(crate) book: B,
    pub(crate) question: Question,
    pub(crate) defaults: Fields,
    /// The surface of every row, where nothing in the request names one.
    pub(crate) latest: Option<Arc<Identified>>,
    /// Told of each number of rows answered.
    pub(crate) progress: Box<dyn Fn(usize) + Send + Sync>,
    pub(crate) advice: Advice,
}

/// Some rows of the result.
#[derive(Debug, Default)]
pub(crate) struct Written {
    pub(crate) bytes: Vec<u8>,
    pub(crate) failed: usize,
    /// The first few failures.
    pub(crate) complaints: Vec<String>,
}

/// Some neighbouring rows. Those before the first that needs a solve are written already.
struct Job<R> {
    written: Written,
    waiting: Vec<(R, Fields)>,
}

impl<B: Book> Batch<B> {
    /// About the most memory that `rows` with `text_bytes` in all take on their way through a round.
    ///
    /// A row's lists, its own or the defaults', are copied into its parameters, its id and its result.
    pub(crate) fn weight(&self, rows: usize, text_bytes: usize) -> usize {
        const BARE_ROW_BYTES: usize = 1024;
        const COPIES: usize = 8;
        let inherited = self
            .latest
            .as_ref()
            .map_or_else(|| self.defaults.held_bytes(), |latest| latest.id.len());
        rows * (BARE_ROW_BYTES + COPIES * inherited) + COPIES * text_bytes
    }

    /// The result's rows for `rows`, in order.
    pub(crate) async fn round(
        self: &Arc<Self>,
        rows: Vec<B::Row>,
    ) -> Result<Vec<Written>, Failure> {
        let count = rows.len();
        let started = self.on_pool(in_jobs(rows), Self::start).await?;
        let (jobs, requests): (Vec<_>, Vec<_>) = started.into_iter().unzip();
        if requests.iter().all(Vec::is_empty) {
            return Ok(jobs.into_iter().map(|job| job.written).collect());
        }
        let mut outcomes = self.answer_all(requests, count).await?.into_iter();
        let with_outcomes = |job: Job<B::Row>| {
            let own: Vec<_> = outcomes.by_ref().take(job.waiting.len()).collect();
            (job, own)
        };
        let finish = |batch: &Self, (mut job, outcomes): (Job<B::Row>, Vec<Outcome>)| {
            for ((row, fields), outcome) in job.waiting.iter().zip(&outcomes) {
                batch.write(row, fields, outcome, &mut job.written);
            }
            job.written
        };
        self.on_pool(jobs.into_iter().map(with_outcomes).collect(), finish).await
    }

    /// Also gives the request of each waiting row.
    ///
    /// A row whose surface is cached is read, quoted and written in one go, while it is in the
    /// processor's cache. After the first round of a long book, that is nearly every row.
    fn start(&self, rows: Vec<B::Row>) -> (Job<B::Row>, Vec<Keyed>) {
        let (count, mut validator) = (rows.len(), RowValidator::default());
        let bytes = Vec::with_capacity(count * USUAL_ROW_BYTES);
        let mut written = Written { bytes, ..Written::default() };
        let (mut waiting, mut requests) = (Vec::new(), Vec::new());
        for row in rows {
            let (request, mut fields) = match self.book.fields(&row) {
                Ok(fields) => {
                    let given = Validator::new(&fields, Some(&self.defaults));
                    (validator.check(self.question, given, self.latest.clone()), fields)
                }
                Err(error) => (Err(error), Fields::default()),
            };
            let request = request.map_err(|error| validator.shortened(error));
            fields.forget_errors();
            if waiting.is_empty()
                && let Some(outcome) = validator.outcome_at_hand(&self.service, &request)
            {
                self.write(&row, &fields, &outcome, &mut written);
            } else {
                waiting.push((row, fields));
                requests.push(request);
            }
        }
        (self.progress)(count - waiting.len());
        (Job { written, waiting }, requests)
    }

    /// The outcomes of the requests of every job, in order, in a round of this many `rows`.
    async fn answer_all(
        self: &Arc<Self>,
        requests: Vec<Vec<Keyed>>,
        rows: usize,
    ) -> Result<Vec<Outcome>, Failure> {
        let mut outcomes = Vec::with_capacity(requests.iter().map(Vec::len).sum());
        let mut groups = Groups::default();
        for (place, request) in requests.into_iter().flatten().enumerate() {
            // The placeholder stands only if the row's job panics.
            let request = request.map(|(key, request)| groups.add(key, place, request));
            outcomes.push(Err(request.map_or_else(Failure::from, |()| Failure::Internal)));
        }
        (self.progress)(outcomes.len() - groups.count);
        if let Some(notice) = groups.advice(rows) {
            self.advice.give(notice);
        }
        let jobs = groups.into_jobs(self.service.pool.threads());
        let answered = self.spread(jobs, |batch, job| async move {
            let outcomes = job.answer(&batch.service, &batch.ticket).await;
            (batch.progress)(outcomes.len());
            outcomes
        });
        for (place, outcome) in answered.await?.into_iter().flatten() {
            outcomes[place] = outcome;
        }
        Ok(outcomes)
    }

    fn write(&self, row: &B::Row, fields: &Fields, outcome: &Outcome, written: &mut Written) {
        let complaint = self.book.write(row, fields, outcome, &mut written.bytes);
        written.failed += usize::from(outcome.is_err() || complaint.is_some());
        written.complaints.extend(complaint.filter(|_| written.failed <= MOST_COMPLAINTS));
    }

    /// Runs `work` on each of `jobs`, in the quick lane.
    async fn on_pool<J: Send + 'static, T: Send + 'static>(
        self: &Arc<Self>,
        jobs: Vec<J>,
        work: fn(&Self, J) -> T,
    ) -> Result<Vec<T>, Failure> {
        let run = move |batch: Arc<Self>, job| async move {
            let shared = batch.clone();
            batch
                .service
                .pool
                .run(Lane::Quick, Some(&batch.ticket), move |_| Ok(work(&shared, job)))
                .await
        };
        self.spread(jobs, run).await?.into_iter().collect()
    }

    /// The result of `task` for each of `jobs`, in order. Dropping the future ends every task.
    async fn spread<J, T: Send + 'static, F: Future<Output = T> + Send + 'static>(
        self: &Arc<Self>,
        jobs: Vec<J>,
        task: impl Fn(Arc<Self>, J) -> F,
    ) -> Result<Vec<T>, Failure> {
        let (mut waiting, mut running, mut done) =
            (jobs.into_iter().enumerate(), JoinSet::new(), Vec::new());
        loop {
            for (index, job) in waiting.by_ref().take(self.service.pool.threads() - running.len()) {
                let task = task(self.clone(), job);
                running.spawn(RequestId::current().around(async move { (index, task.await) }));
            }
            let Some(result) = running.join_next().await else { break };
            done.push(result.map_err(|_| Failure::Internal)?);
        }
        done.sort_by_key(|&(index, _)| index);
        Ok(done.into_iter().map(|(_, result)| result).collect())
    }
}

impl Batch<CsvBook> {
    /// The next rows, up to a [weight](Self::weight) of `most_bytes`. There are none at the end.
    pub(crate) fn next_round(
        &self,
        rows: &mut Rows<impl Read>,
        most_bytes: usize,
    ) -> Result<Vec<Record>, TableError> {
        let (mut round, mut bytes, mut row) = (Vec::new(), 0, Record::default());
        while self.weight(round.len(), bytes) < most_bytes && rows.read(&mut row)? {
            bytes += row.bytes() + self.book.width();
            round.push(row.clone());
        }
        Ok(round)
    }
}
