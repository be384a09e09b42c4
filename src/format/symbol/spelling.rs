//! What one cell says of an option's type.

use super::parse::OptionSymbol;
use crate::format::header::{Words, is_among, runs};
use crate::model::OptionType;
use crate::request::value;

/// Words that stand beside `call` or `put` in the name of a contract.
const QUALIFIERS: &str = "long short buy sell bought sold american european am eu us vanilla plain \
    equity stock index listed otc option options opt type contract on the a an itm atm otm";
/// The two types in other languages, with no spaces. They may be part of a contract's name.
const FOREIGN: [(OptionType, &str); 2] = [
    // The put comes first, since `verkoopoptie` holds the word for a call.
    (
        OptionType::Put,
        "verkaufsoption verkoopoptie säljoption optiondevente opcióndeventa opçãodevenda \
        opcjasprzedaży 看跌 认沽 認沽 賣權 プット 풋옵션",
    ),
    (
        OptionType::Call,
        "kaufoption koopoptie köpoption optiondachat opcióndecompra opçãodecompra opcjakupna \
        看涨 看漲 认购 認購 買權 コール 콜옵션",
    ),
];
/// Foreign names of the types that are too short to be sure of inside a longer word.
const FOREIGN_WORDS: [(OptionType, &str); 2] =
    [(OptionType::Put, "пут 沽"), (OptionType::Call, "колл 购 購")];

/// How sure it is that a cell is about the option's type.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Certainty {
    /// The cell names the type, as `Call`, `Long Put`, `AAPL 185 Call` and a standard symbol do.
    Plain,
    /// The cell has `C` or `PE`, alone or in a symbol. A rating or a ticker may be `C` too.
    Initial,
    /// The cell has the word in a sentence, such as `call the client`.
    Passing,
}

/// How a column's header bears on its cells.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Spelling {
    /// The cells are true for this type and false for the other, as under `is_call`.
    Flag(OptionType),
    /// The cells are remarks, which give a type only by being that one word.
    Remark,
    /// The cells are known to be symbols, so every form of one is sure.
    Symbol,
    /// The header says nothing of the cells.
    Any,
}

impl Spelling {
    pub(crate) fn under(header: &str) -> Self {
        const OF_A_FLAG: &str =
            "call calls put puts iscall isput is a flag ind indicator option opt";
        let header = Words::of(header);
        match (header.any_of("call calls iscall"), header.any_of("put puts isput")) {
            (true, false) if header.all_of(OF_A_FLAG) => Self::Flag(OptionType::Call),
            (false, true) if header.all_of(OF_A_FLAG) => Self::Flag(OptionType::Put),
            _ if header.any_of("note notes comment comments remark remarks memo") => Self::Remark,
            _ => Self::Any,
        }
    }

    /// The type that `cell` gives, in a column that is known to hold types.
    pub(crate) fn option_type(self, cell: &str) -> Option<OptionType> {
        self.read(cell).filter(|found| found.1 != Certainty::Passing).map(|found| found.0)
    }

    /// The type that `cell` gives, if any.
    pub(crate) fn read(self, cell: &str) -> Option<(OptionType, Certainty)> {
        if self == Self::Symbol {
            return Some((OptionSymbol::parse(cell)?.option_type, Certainty::Plain));
        }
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
        if is_short && let Some(said) = value::option_type(cell) {
            let is_initial = cell.chars().filter(char::is_ascii_alphabetic).count() <= 2;
            let is_initial =
                is_initial && cell.chars().count() <= 3 && !cell.contains(is_letter_of_word);
            return Some((said, if is_initial { Certainty::Initial } else { Certainty::Plain }));
        }
        let runs = runs(cell);
        let by_symbol = || Some((OptionSymbol::compact(cell)?.option_type, Certainty::Plain));
        let (said, certainty) = (by_symbol().or_else(|| by_word(&runs)))
            .or_else(|| by_foreign_word(&runs))
            .or_else(|| by_initial(&runs))?;
        Some((said, if self == Self::Remark { Certainty::Passing } else { certainty }))
    }
}

/// Whether `letter` is of a script in which one or two make a word. Full-width Latin is not one.
fn is_letter_of_word(letter: char) -> bool {
    ('\u{3040}'..'\u{D7B0}').contains(&letter)
}

/// The value of a flag such as `TRUE`, `y` or `0`, in several languages.
pub(crate) fn truth(cell: &str) -> Option<bool> {
    const TRUE: &str = "true t yes y x 1 1.0 wahr vrai verdadero vero ja oui si sí";
    const FALSE: &str = "false f no n 0 0.0 falsch faux falso nein non";
    let word = (cell.len() <= 12).then(|| cell.to_lowercase())?;
    [(true, TRUE), (false, FALSE)].into_iter().find(|it| is_among(&word, it.1)).map(|it| it.0)
}

/// A foreign word is plain alone, or in a name such as `50ETF购6月2500`. Anywhere else, as in
/// `コールセンター`, it is passing.
fn by_foreign_word(runs: &[&str]) -> Option<(OptionType, Certainty)> {
    let text = runs.concat().to_lowercase();
    let part = |(said, words): &(OptionType, &'static str)| {
        Some((*said, words.split_ascii_whitespace().find(|word| text.contains(word))?))
    };
    let whole = |(said, words): &(OptionType, &'static str)| {
        let is_word = |word: &&str| {
            runs.iter().any(|run| {
                run.to_lowercase().trim_matches(|it: char| it.is_ascii_alphabetic()) == *word
            })
        };
        Some((*said, words.split_ascii_whitespace().find(is_word)?))
    };
    let (said, word) = (FOREIGN.iter().find_map(part))
        .or_else(|| FOREIGN_WORDS.iter().filter(|_| !text.is_ascii()).find_map(whole))?;
    let is_contract = runs.iter().any(|run| is_number(run))
        || matches!(text.strip_prefix(word), Some("" | "期权" | "期權" | "オプション"));
    Some((said, if is_contract { Certainty::Plain } else { Certainty::Passing }))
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

/// Finds an initial beside the strike at the end of a name, which need not give a whole date:
/// `NIFTY24MAY22000CE`, `BTC-27JUN25-100000-P`, `SPY 450C`. An initial elsewhere among a date and a
/// strike, as in `C AAPL 20250620 185`, may be a ticker or a month, so it is passing.
fn by_initial(runs: &[&str]) -> Option<(OptionType, Certainty)> {
    let type_of = |run: &&str| match *run {
        "C" | "CE" => Some(OptionType::Call),
        "P" | "PE" => Some(OptionType::Put),
        _ => None,
    };
    let (place, said) =
        runs.iter().enumerate().rev().find_map(|it| Some((it.0, type_of(it.1)?)))?;
    let is_sector = |run: &&&str| is_among(run, "Equity Index Comdty Curncy");
    let end = runs.len() - runs.iter().rev().take_while(is_sector).count();
    let (before, after) = (&runs[..place], &runs[place + 1..end]);
    let is_at_end = after.len() <= 2
        && after.iter().all(|run| is_number(run))
        && before.first().is_some_and(|root| !is_number(root));
    let is_hash = runs.iter().all(|run| run.bytes().all(|byte| byte.is_ascii_hexdigit()));
    let is_date = |run: &&str| is_number(run) && matches!(run.len(), 4 | 6 | 8);
    match runs.iter().filter(|run| is_number(run)).count() {
        _ if is_hash => None,
        2.. if is_at_end => Some((said, Certainty::Initial)),
        1 if is_at_end && before.len() == 2 && after.is_empty() => Some((said, Certainty::Initial)),
        2.. if runs.iter().any(is_date) => Some((said, Certainty::Passing)),
        _ => None,
    }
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
            (Call, Plain, "50ETF购6月2500|日経225 コール 38000|option d'achat|Opción de compra|购"),
            (Put, Plain, "Verkaufsoption|verkoopoptie|认沽期权|Пут"),
            (Call, Initial, "SPY 450C"),
            (Call, Passing, "call the client|Margin Call|call/put|コールセンター"),
            (Call, Passing, "C AAPL 20250620 185|510050C2506M02500"),
        ];
        for (said, certainty, cells) in cases {
            for cell in cells.split('|') {
                assert_eq!(Spelling::Any.read(cell), Some((said, certainty)), "{cell}");
            }
        }
        for cell in
            "C-1|P2|callable|input|38259P508|A3F2C41|CHF|82.11|Zürich||1|Депутат|采购部".split('|')
        {
            assert_eq!(Spelling::Any.read(cell), None, "{cell}");
        }
    }
}
