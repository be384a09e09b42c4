//! The roles of a chain's columns, and their names in messages and in the option `column`.

use crate::choice::Choice;
use crate::format::header::ColumnRole::{self, *};
use crate::model::OptionType;

/// A column's role, and the type that it is for if its name says so.
pub(super) type Meaning = (ColumnRole, Option<OptionType>);

pub(super) const ROLES: [ColumnRole; 17] = [
    Symbol,
    Type,
    Expiry,
    Maturity,
    Strike,
    Bid,
    Ask,
    Price,
    Last,
    Spot,
    SpotBid,
    SpotAsk,
    ValuationDate,
    QuoteTime,
    Root,
    ContractSize,
    Nonstandard,
];
/// The roles whose column a call and a put can never share.
pub(super) const QUOTES: [ColumnRole; 4] = [Bid, Ask, Price, Last];
/// The shares that one listed option on a stock delivers.
pub(super) const SHARES: f64 = 100.0;

/// The names that `column=` takes: `bid`, and `call_bid` and `put_bid` for a file with two sides.
pub(super) fn column_keys() -> Vec<(String, Meaning)> {
    let plain = ROLES.map(|role| (role.name().to_owned(), (role, None)));
    let sided = [OptionType::Call, OptionType::Put].into_iter().flat_map(|side| {
        let roles = QUOTES.into_iter().chain([Symbol]);
        roles.map(move |role| (format!("{}_{}", side.name(), role.name()), (role, Some(side))))
    });
    plain.into_iter().chain([("type".into(), (Type, None))]).chain(sided).collect()
}
