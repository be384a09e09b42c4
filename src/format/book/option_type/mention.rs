//! What one cell says of an option's type.

use crate::format::book::names::{Words, is_among, runs};
use crate::format::occ::OccSymbol;
use crate::model::OptionType;
use crate::request::value;

/// Words that stand beside `call` or `put` in the name of a contract.
const QUALIFIERS: &str = "long short buy sell bought sold american european am eu us vanilla plain \
    equity stock index listed otc option options opt type contract on the a an itm atm otm";
/// The two types in languages whose words no request takes.
const FOREIGN: [(OptionType, &str); 2] = [
    (
        OptionType::Call,
        "kaufoption koopoptie köpoption колл 看涨期权 认购期权 看漲 認購 買權 コールオプション 콜옵션",
    ),
    (
        OptionType::Put,
        "verkaufsoption verkoopoptie säljoption пут 看跌期权 认沽期权 認沽 賣權 プットオプション 풋옵션",
    ),
];

/// How sure it is that a cell is about the option's type.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Certainty {
    /// `Call`, `Long Put`, `AAPL 185 Call`, or an OCC symbol.
    Plain,
    /// `C` or `PE`, alone or in a symbol. A rating or a ticker may be `C` too.
    Initial,
    /// The word, in a sentence such as `call the client`.
    Passing,
}

/// How a column's header bears on its cells.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Spelling {
    /// They are true for this type and false for the other, as under `is_call`.
    Flag(OptionType),
    /// They are remarks, which give a type only by being that one word.
    Remark,
    Any,
}

impl Spelling {
    pub(super) fn under(header: &Words) -> Self {
        const OF_A_FLAG: &str =
            "call calls put puts iscall isput is a flag ind indicator option opt";
        match (header.any_of("call calls iscall"), header.any_of("put puts isput")) {
            (true, false) if header.all_of(OF_A_FLAG) => Self::Flag(OptionType::Call),
            (false, true) if header.all_of(OF_A_FLAG) => Self::Flag(OptionType::Put),
            _ if header.any_of("note notes comment comments remark remarks memo") => Self::Remark,
            _ => Self::Any,
        }
    }

    /// The type that `cell` gives, if any.
    pub(super) fn read(self, cell: &str) -> Option<(OptionType, Certainty)> {
        if let (Self::Flag(flagged), Some(is_set)) = (self, truth(cell)) {
            let is_call = (flagged == OptionType::Call) == is_set;
            let said = if is_call { OptionType::Call } else { OptionType::Put };
            return Some((said, Certainty::Plain));
        }
        // Most cells are numbers, and a book can have millions.
        if !cell.bytes().any(|byte| matches!(byte, b'c' | b'C' | b'p' | b'P' | 0x80..)) {
            return None;
        }
        let is_short = cell.len() <= 32;
        if is_short && let Some(said) = value::option_type(cell).or_else(|| foreign(cell)) {
            let is_initial = cell.chars().filter(char::is_ascii_alphabetic).count() <= 2;
            let is_initial =
                is_initial && cell.chars().count() <= 3 && !cell.contains(is_letter_of_word);
            return Some((said, if is_initial { Certainty::Initial } else { Certainty::Plain }));
        }
        let runs = runs(cell);
        let by_symbol = || Some((OccSymbol::parse(cell)?.option_type, Certainty::Plain));
        let (said, certainty) =
            by_symbol().or_else(|| by_word(&runs)).or_else(|| by_initial(&runs))?;
        Some((said, if self == Self::Remark { Certainty::Passing } else { certainty }))
    }
}

/// A letter of a script in which one or two make a word. Full-width Latin letters are not.
fn is_letter_of_word(letter: char) -> bool {
    ('\u{3040}'..'\u{D7B0}').contains(&letter)
}

pub(super) fn truth(cell: &str) -> Option<bool> {
    const TRUE: &str = "true t yes y x 1 1.0 wahr vrai verdadero vero ja oui si sí";
    const FALSE: &str = "false f no n 0 0.0 falsch faux falso nein non";
    let word = (cell.len() <= 12).then(|| cell.to_lowercase())?;
    [(true, TRUE), (false, FALSE)].into_iter().find(|it| is_among(&word, it.1)).map(|it| it.0)
}

fn foreign(cell: &str) -> Option<OptionType> {
    let word = cell.to_lowercase();
    FOREIGN.iter().find(|(_, words)| is_among(&word, words)).map(|entry| entry.0)
}

fn by_word(runs: &[&str]) -> Option<(OptionType, Certainty)> {
    let type_of = |run: &&str| match run.to_lowercase().as_str() {
        "call" | "calls" => Some(OptionType::Call),
        "put" | "puts" => Some(OptionType::Put),
        _ => None,
    };
    let said = runs.iter().find_map(type_of)?;
    if runs.iter().filter_map(type_of).any(|other| other != said) {
        return Some((OptionType::Call, Certainty::Passing));
    }
    let is_ticker = |run: &str| run.len() <= 5 && run.bytes().all(|byte| byte.is_ascii_uppercase());
    let belongs = |run: &&str| {
        type_of(run).is_some() || is_ticker(run) || is_among(&run.to_lowercase(), QUALIFIERS)
    };
    let is_contract = runs.iter().any(|run| is_number(run)) || runs.iter().all(belongs);
    Some((said, if is_contract { Certainty::Plain } else { Certainty::Passing }))
}

/// A vendor's symbol, whose initial stands beside its strike at the end: `AAPL 06/20/25 C185 Equity`,
/// `NIFTY24MAY22000CE`, `BTC-27JUN25-100000-P`.
fn by_initial(runs: &[&str]) -> Option<(OptionType, Certainty)> {
    let is_sector = |run: &&&str| is_among(run, "Equity Index Comdty Curncy");
    let end = runs.len() - runs.iter().rev().take_while(is_sector).count();
    let place = runs[..end].iter().rposition(|run| !is_number(run))?;
    let (before, after) = (&runs[..place], &runs[place + 1..end]);
    let said = match runs[place] {
        "C" | "CE" => OptionType::Call,
        "P" | "PE" => OptionType::Put,
        _ => return None,
    };
    // A date and a strike, and not the digits of a hash.
    let numbers = before.iter().chain(after).filter(|run| is_number(run)).count();
    let is_hash = runs.iter().all(|run| run.bytes().all(|byte| byte.is_ascii_hexdigit()));
    let is_symbol = numbers >= 2 && after.len() <= 2 && !is_number(before.first()?) && !is_hash;
    is_symbol.then_some((said, Certainty::Initial))
}

fn is_number(run: &str) -> bool {
    run.starts_with(|first: char| first.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use super::Certainty::{Initial, Passing, Plain};
    use super::*;
    use crate::model::OptionType::{Call, Put};

    #[test]
    fn cell_says_its_type_with_more_or_less_certainty() {
        let cases = [
            (
                Call,
                Plain,
                "CALL|OptionType.Call|Long Call|AAPL Jun 20 2025 185 Call|認購|看涨|Kaufoption",
            ),
            (Call, Plain, "AAPL250620C00185000|EuropeanCall|american call on MSFT"),
            (Put, Plain, "puts|SPY   250620P00450000|short put|풋"),
            (Call, Initial, "C|c.|CE|Ｃ|AAPL US 06/20/25 C185 Equity|NIFTY24MAY22000CE|ESU2 C4000"),
            (Put, Initial, "P|BTC-27JUN25-100000-P|AAPL 20JUN25 187.5 P"),
            (Call, Passing, "call the client|Margin Call|call/put"),
        ];
        for (said, certainty, cells) in cases {
            for cell in cells.split('|') {
                assert_eq!(Spelling::Any.read(cell), Some((said, certainty)), "{cell}");
            }
        }
        for cell in "C-1|P2|callable|input|38259P508|A3F2C41|CHF|82.11|Zürich||1".split('|') {
            assert_eq!(Spelling::Any.read(cell), None, "{cell}");
        }
    }
}
