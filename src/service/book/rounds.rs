//! One round of a book: its rows are read, answered and written on the pool.

use std::io::Read;
use std::sync::Arc;

use super::intake::Intake;
use super::{Advice, Book, Outcome};
use crate::engine::Preference;
use crate::error::Error;
use crate::format::book::CsvBook;
use crate::format::table::{Record, Rows, TableError};
use crate::request::{Fields, Question, RowChecker, Validator};
use crate::service::{Failure, Service, Ticket};
use crate::valuation::{Identified, Plan, Request};

/// The most rows that one job checks or writes, which takes milliseconds.
const JOB_ROWS: usize = 1024;
/// The memory that a round's rows may take, by [`Batch::weight`].
pub(crate) const ROUND_BYTES: usize = 24 << 20;
/// The usual size of a result's row in either form, rounded up.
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
    /// A function that is told of each number of rows answered.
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

/// Some neighbouring rows. The rows before the first that needs a solve are written already.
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
        let mut rows = rows.into_iter();
        let start = |_| {
            let (batch, rows) = (self.clone(), Vec::from_iter(rows.by_ref().take(JOB_ROWS)));
            move || batch.start(rows)
        };
        let starts = (0..count.div_ceil(JOB_ROWS)).map(start).collect();
        let started = self.service.run_quick(starts, &self.ticket).await?;
        let (jobs, requests): (Vec<_>, Vec<_>) = started.into_iter().unzip();
        if requests.iter().all(Vec::is_empty) {
            return Ok(jobs.into_iter().map(|job| job.written).collect());
        }
        let mut outcomes = self.answer_all(requests, count).await?.into_iter();
        let finish = |mut job: Job<B::Row>| {
            let (batch, own) =
                (self.clone(), Vec::from_iter(outcomes.by_ref().take(job.waiting.len())));
            move || {
                for ((row, fields), outcome) in job.waiting.iter().zip(&own) {
                    batch.write(row, fields, outcome, &mut job.written);
                }
                job.written
            }
        };
        let finishes = jobs.into_iter().map(finish).collect();
        self.service.run_quick(finishes, &self.ticket).await
    }

    /// Checks `rows`, and gives their job with the request of each row that waits in it.
    ///
    /// A row whose surface is cached is read, quoted and written in one go, while it is in the
    /// processor's cache. After the first round of a long book, that is nearly every row.
    fn start(&self, rows: Vec<B::Row>) -> (Job<B::Row>, Vec<Result<Request, Error>>) {
        let checker = RowChecker::new(self.question, Preference::Surface, self.latest.clone());
        let (count, mut intake) = (rows.len(), Intake::new(checker));
        let bytes = Vec::with_capacity(count * USUAL_ROW_BYTES);
        let mut written = Written { bytes, ..Written::default() };
        let (mut waiting, mut requests) = (Vec::new(), Vec::new());
        for row in rows {
            let fields = self.book.fields(&row);
            let given = fields.as_ref().map(|fields| Validator::new(fields, Some(&self.defaults)));
            let request = intake.check(given.map_err(Error::clone));
            let mut fields = fields.unwrap_or_default();
            fields.forget_errors();
            if waiting.is_empty()
                && let Some(outcome) = intake.outcome_at_hand(&self.service, &request)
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
        &self,
        requests: Vec<Vec<Result<Request, Error>>>,
        rows: usize,
    ) -> Result<Vec<Outcome>, Failure> {
        let mut outcomes = Vec::with_capacity(requests.iter().map(Vec::len).sum());
        let mut plan = Plan::default();
        for (place, request) in requests.into_iter().flatten().enumerate() {
            let failure = match request {
                Ok(request) => {
                    plan.add(place, request);
                    // The row's own outcome replaces this.
                    Failure::Internal
                }
                Err(error) => {
                    (self.progress)(1);
                    error.into()
                }
            };
            outcomes.push(Err(failure));
        }
        self.advice.consider(&plan, rows);
        let receive = |place: usize, outcome| {
            outcomes[place] = outcome;
            (self.progress)(1);
            Ok(())
        };
        self.service.run(plan, Some(&self.ticket), receive).await?;
        Ok(outcomes)
    }

    fn write(&self, row: &B::Row, fields: &Fields, outcome: &Outcome, written: &mut Written) {
        let complaint = self.book.write(row, fields, outcome, &mut written.bytes);
        written.failed += usize::from(outcome.is_err() || complaint.is_some());
        written.complaints.extend(complaint.filter(|_| written.failed <= MOST_COMPLAINTS));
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
