//! A chain's result that comes back as a book, to be priced at its implied volatilities.

use crate::format::table::{NamedColumns, Record};
use crate::request::{Field, Notice, Question};
use crate::valuation::columns::{CHAIN, CHAIN_END, Extras};

const VOLATILITY: &str = "implied_volatility";
/// Other systems do not have all of these names.
const MARKS: [&str; 4] = [VOLATILITY, "bid_volatility", "ask_volatility", "bond_hedge_ratio"];

/// What one of a chain's findings is to a book.
pub(super) enum Finding {
    Volatility,
    /// A Greek is dropped, whether or not the new answer has it.
    Stale,
}

fn is_chain_result(header: &Record) -> bool {
    MARKS.iter().all(|&mark| header.cells().any(|name| name == mark))
}

/// The finding in the column called `name`, if `header` is that of a chain's result.
pub(super) fn finding(
    header: &Record,
    name: &str,
    question: Question,
    named: &NamedColumns<Field>,
) -> Option<Finding> {
    if !is_chain_result(header) || CHAIN.iter().chain(CHAIN_END).all(|column| column.name != name) {
        return None;
    }
    let is_answered =
        |question: Question| question.columns(Extras::ALL).any(|column| column.name == name);
    let has_own = header.cells().any(|name| Field::Volatility.names().contains(&name));
    match name {
        VOLATILITY
            if question == Question::Price && !has_own && !named.names(Field::Volatility) =>
        {
            Some(Finding::Volatility)
        }
        "price" => None,
        "error" | "random_rate_premium" => Some(Finding::Stale),
        _ => (is_answered(Question::Price) || is_answered(question)).then_some(Finding::Stale),
    }
}

/// `volatilities` is the place of the column that gives them, if one does.
pub(super) fn notice(header: &Record, volatilities: Option<usize>) -> Option<Notice> {
    let volatility = match volatilities.is_some_and(|index| header.cell(index) == VOLATILITY) {
        true => {
            ", and each row's implied_volatility is its volatility; to price at another, set the option column to volatility="
        }
        false => "",
    };
    is_chain_result(header).then(|| {
        Notice::new(format!("the book is a chain's result: its Greeks are replaced{volatility}"))
    })
}
