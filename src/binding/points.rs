//! Prices and implied volatilities of rows that each have an option of their own.
//!
//! The point engine answers where it serves. The other rows wait, and are then grouped, so that
//! those of one option share its surface whatever their order and their strikes.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use super::call::{Call, lock};
use super::findings::{Findings, Ledger};
use super::rows::CallRows;
use super::shared::{CallSurfaces, READS_A_TASK};
use crate::engine::{Context, Cost, Preference, Route};
use crate::error::Error;
use crate::pricing::{ImpliedVolatility, PointPricer};
use crate::request::{Greeks, KnownSurfaces, Question, Request, Wanted, surface_id};

/// The quote of each row: of the call's arrays, or of a `book` that [`super::csv`] wrote.
///
/// # Errors
///
/// If the call as a whole is at fault, or is interrupted.
pub fn price(call: &Call<'_>, book: Option<&[u8]>) -> Result<Findings, Error> {
    answer(Question::Price, call, book)
}

/// As [`price`], for the volatility that gives each row's price.
pub fn implied_volatility(call: &Call<'_>, book: Option<&[u8]>) -> Result<Findings, Error> {
    answer(Question::ImpliedVolatility, call, book)
}

fn answer(question: Question, call: &Call<'_>, book: Option<&[u8]>) -> Result<Findings, Error> {
    let accepted = question.fields();
    let rows = match book {
        Some(book) => CallRows::of_book(call, question, book)?,
        None => CallRows::of_arrays(call, question, accepted, call.fields(accepted), None)?,
    };
    let (ledger, context) = (Ledger::for_answers(question, &rows), call.context());
    let waiting = Mutex::new(BTreeMap::<_, Vec<usize>>::new());
    call.run(0..rows.count, &context, |row| {
        ledger.attempt(row, || {
            let request = rows.request(row, &mut KnownSurfaces::default())?;
            let parameters = &request.surface.parameters;
            if question == Question::Price
                && !Route::new(&parameters.option(), Preference::Point).starts_at_point()
            {
                let option = surface_id::encode(&parameters.per_unit_strike());
                lock(&waiting).entry(option).or_default().push(row);
                return Ok(());
            }
            solve_alone(&request, row, &ledger, &context)
        });
    })?;

    let groups = Vec::from_iter(std::mem::take(&mut *lock(&waiting)).into_values());
    if !groups.is_empty() {
        let tasks = in_turns(&groups, call.thread_count().get());
        call.run(tasks.into_iter(), &context, |(surfaces, part)| {
            let mut known = KnownSurfaces::default();
            for &row in part.iter().take_while(|_| context.cancel.check().is_ok()) {
                let quote = |request| surfaces.quote(&request, row, &ledger, &context);
                ledger.attempt(row, || rows.request(row, &mut known).and_then(quote));
            }
        })?;
    }
    ledger.finish(&rows)
}

fn solve_alone(
    request: &Request,
    row: usize,
    ledger: &Ledger,
    context: &Context,
) -> Result<(), Error> {
    let (parameters, point) = (&request.surface.parameters, request.point);
    match request.wanted {
        Wanted::Quote(greeks) => {
            let pricer = PointPricer::new(parameters, point, context)?;
            let sensitivities = (greeks == Greeks::All).then(|| pricer.sensitivities());
            let found = (pricer.quote(), sensitivities.transpose()?);
            ledger.quote(row, point, found, pricer.engine(), pricer.warnings());
        }
        Wanted::VolatilityAt(price) => {
            let (option, preference) = (parameters.option(), Preference::Point);
            let found =
                ImpliedVolatility::find(&option, point, price, preference, Cost::Slow, context)?;
            ledger.volatility(row, point, &found.expect_solved());
        }
    }
    Ok(())
}

/// The rows of `groups` in parts, each with its group's surfaces, which go when its last part does.
///
/// As many groups as there are threads take turns. So the threads solve different surfaces, and
/// only a few are in memory at once.
fn in_turns(groups: &[Vec<usize>], threads: usize) -> Vec<(Arc<CallSurfaces>, &[usize])> {
    let mut tasks = Vec::new();
    for together in groups.chunks(threads) {
        let mut parts = Vec::new();
        for rows in together {
            let surfaces = Arc::<CallSurfaces>::default();
            let part = |(turn, rows)| (turn, (surfaces.clone(), rows));
            parts.extend(rows.chunks(READS_A_TASK).enumerate().map(part));
        }
        parts.sort_by_key(|part| part.0);
        tasks.extend(parts.into_iter().map(|part| part.1));
    }
    tasks
}
