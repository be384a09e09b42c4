//! Prices and implied volatilities of rows that each have an option of their own.

use super::call::Call;
use super::results::ResultColumns;
use super::rows::CallRows;
use crate::error::Error;
use crate::request::Question;
use crate::valuation::Plan;

/// How many rows are checked before those that share no surface are answered. This bounds the memory
/// of their requests, and is seconds of work. Rows that share a surface wait for the end of the call,
/// so that it is solved once whatever their order.
const ROUND_ROWS: usize = 1 << 15;

/// The quote of each row: of the call's arrays, or of a `book` that [`super::csv`] wrote.
///
/// # Errors
///
/// If the call as a whole is at fault, or is interrupted.
pub fn price(call: &Call<'_>, book: Option<&[u8]>) -> Result<ResultColumns, Error> {
    answer(Question::Price, call, book)
}

/// As [`price`], for the volatility that gives each row's price.
pub fn implied_volatility(call: &Call<'_>, book: Option<&[u8]>) -> Result<ResultColumns, Error> {
    answer(Question::ImpliedVolatility, call, book)
}

fn answer(
    question: Question,
    call: &Call<'_>,
    book: Option<&[u8]>,
) -> Result<ResultColumns, Error> {
    let accepted = question.fields();
    let rows = match book {
        Some(book) => CallRows::of_book(call, question, book)?,
        None => CallRows::of_arrays(
            call,
            question,
            accepted,
            call.fields_over_parameters(accepted),
            None,
        )?,
    };
    let (mut results, mut threads) = (rows.collector(), call.threads());
    let (mut checker, mut plan) = (rows.checker(), Plan::default());
    for row in 0..rows.count {
        threads.context.cancel.check()?;
        match rows.request(row, &mut checker) {
            Ok(request) => plan.add(row, request),
            Err(error) => results.receive(row, Err(error)),
        }
        if (row + 1) % ROUND_ROWS == 0 {
            threads.run(plan.take_expiries(), |row, answer| results.receive(row, answer))?;
            checker = rows.checker();
        }
    }
    threads.run(plan, |row, answer| results.receive(row, answer))?;
    rows.finish(results)
}
