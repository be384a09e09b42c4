//! `stopline price`: a book or one point, through the service's own pipeline but with no server.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::slice;
use std::sync::Arc;

use super::flags::Flags;
use super::input::{about, open};
use super::local::{self, ThreadCount};
use super::{Exit, exit, notices};
use crate::engine::{Cancel, Preference};
use crate::format::book::CsvBook;
use crate::format::json;
use crate::format::results::JsonRow;
use crate::request::{Field, Fields, Question, RowChecker, Validator};
use crate::service::book::{Advice, Batch, MOST_COMPLAINTS, ROUND_BYTES};
use crate::service::{Pool, Service};

#[derive(Debug, clap::Args)]
#[command(
    arg_required_else_help = true,
    after_help = "Examples:\n  stopline price book.csv --rate 0.0478 > priced.csv\n  \
        stopline price --K 100 --T 1 --sigma 0.4 --rho 0.5 --kappa 0.3 --theta 0.05 --beta 0.01 \
        --rate 0.0478 --spot 82.11"
)]
pub(super) struct PriceOptions {
    /// A CSV file or an .xlsx workbook, or - for standard input. Without it, the flags give one point
    book: Option<PathBuf>,
    /// A JSON object of fields, or the answer of `stopline calibrate`. Flags override it
    #[arg(long, value_name = "FILE")]
    parameters: Option<PathBuf>,
    /// Find the volatility that gives each row's price. --price implies it
    #[arg(long)]
    implied_volatility: bool,
    #[command(flatten)]
    threads: ThreadCount,
    #[command(flatten)]
    flags: Flags,
}

pub(super) fn run(options: PriceOptions) -> Exit {
    let mut fields = options.flags.0;
    let question = match options.implied_volatility || fields.given().contains(Field::Price) {
        true => Question::ImpliedVolatility,
        false => Question::Price,
    };
    for field in fields.given().iter().filter(|&field| !question.table_fields().contains(field)) {
        fields.fail(field.name(), "does not go with a search for the implied volatility");
    }
    if let Some(path) = &options.parameters {
        fields.fill_from(super::parameters::read(path, Question::PARAMETER_FILE)?);
    }

    notices::tell(&fields.notices());

    let (service, runtime) = local::start(options.threads)?;
    exit::unless_cut_short(match &options.book {
        Some(path) => runtime.block_on(book(service, question, fields.into_defaults()?, path)),
        None => runtime.block_on(point(&service, question, &fields)),
    })
}

async fn point(service: &Service, question: Question, fields: &Fields) -> Exit {
    let mut checker = RowChecker::new(question, Preference::Surface, None);
    let answer = service.answer(checker.check(Validator::new(fields, None))?).await?;
    io::stdout().write_all(&json::readable(&JsonRow::from(&answer)))?;
    Ok(ExitCode::SUCCESS)
}

async fn book(service: Arc<Service>, question: Question, defaults: Fields, path: &Path) -> Exit {
    let mut input = open(path).map_err(|error| about(path, error))?;
    let book = CsvBook::survey(&mut input, question, &defaults, &Cancel::default())
        .map_err(|error| about(path, error))?;
    notices::tell(book.notices());
    let (count, mut rows) = (book.table().row_count(), book.table().rows(input)?);
    let bar = local::progress_bar(count, "rows")?;
    let mut output = io::stdout().lock();
    output.write_all(&book.header())?;

    let (ticket, shown) = (service.pools.admit(Pool::Slow)?, bar.clone());
    let progress = Box::new(move |rows| shown.inc(rows as u64));
    let above = bar.clone();
    let advice = Advice::told_to(move |it| above.suspend(|| notices::tell(slice::from_ref(it))));
    let batch = Arc::new(Batch {
        service,
        ticket,
        book,
        question,
        defaults,
        latest: None,
        progress,
        advice,
    });
    let (mut failed, mut complaints) = (0, Vec::new());
    loop {
        let round = batch.next_round(&mut rows, ROUND_BYTES).map_err(|error| about(path, error))?;
        if round.is_empty() {
            break;
        }
        for written in batch.round(round).await? {
            bar.suspend(|| output.write_all(&written.bytes))?;
            failed += written.failed;
            complaints.extend(written.complaints);
            complaints.truncate(MOST_COMPLAINTS);
        }
    }
    output.flush()?;
    bar.finish_and_clear();
    complaints.iter().for_each(|complaint| eprintln!("stopline: {complaint}"));
    match failed {
        0 => Ok(ExitCode::SUCCESS),
        _ => Err(format!("{failed} of {count} rows failed; the error column says why").into()),
    }
}
