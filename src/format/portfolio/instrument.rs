//! What a row of an export holds: an option, shares, cash, or something else.

use jiff::civil::Date;

use super::section::ExportSection;
use crate::format::header::{CURRENCIES, ColumnRole, Words, is_among};
use crate::format::symbol::OptionSymbol;
use crate::format::table::Record;
use crate::model::OptionType;
use crate::request::text::narrow;
use crate::request::value::option_type;

/// The words of the classes of asset that are not valued.
const OTHER_CLASSES: &str = "bond bonds bill bills treasury treasuries fixed cd cds mutual fund future futures fut fop \
    forex fx warrant warrants war cfd cfds crypto cryptocurrency commodity commodities";

const TOTALS: &str = "total totals subtotal subtotals";

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Instrument {
    /// An option whose name gives its terms.
    Listed(ListedTerms),
    /// An option whose terms have columns of their own, on the stock of this ticker if the row gives one.
    InColumns(Option<String>),
    Shares(String),
    Cash,
    /// A line that adds others up.
    Total,
    /// Something of this class.
    OfClass(String),
    Unknown,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct ListedTerms {
    pub(super) root: String,
    pub(super) expiry: Date,
    pub(super) option_type: OptionType,
    pub(super) strike: f64,
    /// What one contract delivers, as the name has it: `100`, or after a merger `95/100`.
    pub(super) delivers: Option<String>,
}

impl ListedTerms {
    /// Reads a symbol, perhaps in brackets with its multiplier, or the terms alone of an option on `stock`.
    fn parse(text: &str, stock: Option<&str>) -> Option<Self> {
        let text = &String::from_iter(text.chars().map(narrow));
        let read = |symbol: &str, delivers: Option<&str>| {
            // A year may be written `'27`.
            let symbol = symbol.replace(" '", " ");
            let OptionSymbol { root, expiry, option_type, strike } =
                OptionSymbol::parse(symbol.trim_start_matches('='))?;
            Some(Self {
                root: root.to_uppercase(),
                expiry,
                option_type,
                strike,
                delivers: delivers.map(String::from),
            })
        };
        let in_brackets = || {
            let (inner, _) = text.split_once('[')?.1.split_once(']')?;
            read(inner, None).or_else(|| {
                inner.rsplit_once(' ').and_then(|(symbol, size)| read(symbol, Some(size)))
            })
        };
        // `100 (Weeklys) 19 MAR 27 105 CALL`, perhaps after its stock.
        let after_size = || {
            let (stock, text) =
                text.split_once(' ').filter(|it| is_ticker(it.0)).or(stock.zip(Some(text)))?;
            let (size, terms) = text
                .split_once(' ')
                .filter(|it| it.0.starts_with(|first: char| first.is_ascii_digit()))?;
            read(
                &format!("{stock} {}", terms.rsplit_once(") ").map_or(terms, |it| it.1)),
                Some(size),
            )
        };
        read(text, None).or_else(in_brackets).or_else(after_size)
    }

    /// Its symbol in the Options Clearing Corporation's form, without padding.
    pub(super) fn symbol(&self) -> String {
        let letter = if self.option_type == OptionType::Call { 'C' } else { 'P' };
        format!(
            "{}{}{letter}{:08.0}",
            self.root,
            self.expiry.strftime("%y%m%d"),
            1000.0 * self.strike
        )
    }
}

impl Instrument {
    /// `stock` is that of the latest line that named one and had no quantity.
    pub(super) fn of(row: &Record, section: &ExportSection, stock: Option<&str>) -> Self {
        use ColumnRole::*;
        let names = || section.cells(row, Symbol).chain(section.cells(row, Description));
        let name = names().next().or(row.cells().find(|cell| !cell.is_empty())).unwrap_or_default();
        let has_price = [Price, Last, Bid].iter().any(|&role| section.cell(row, role).is_some());
        // A bare `Type` may be the account's, which is cash or margin whatever it holds.
        let class = section.cell(row, AssetClass);
        let any_class = class.or(section.cell(row, Type)).unwrap_or_default();
        let is_cash = class.is_some_and(|class| Words::of(class).any_of("cash money currency"))
            || name.ends_with("**")
            || names().any(|name| name.to_lowercase().contains("money market"))
            || !has_price
                && (is_among(&name.to_lowercase(), CURRENCIES)
                    || Words::of(name).any_of("cash sweep"));
        let words = Words::of(any_class);
        let is_other = words.any_of(OTHER_CLASSES) && !words.any_of("etf etfs exchange");
        let root = section.cell(row, Root).filter(|root| is_ticker(root));
        let ticker = names().next().filter(|name| is_ticker(name));
        // A sum of prices means nothing, but a spreadsheet's row of totals may have one.
        let is_total = Words::of(name).any_of(TOTALS)
            && (Words::of(name).all_of(&format!("{TOTALS} grand account"))
                || !has_price && ticker.is_none());
        let has_terms = section
            .cell(row, Strike)
            .is_some_and(|strike| strike.contains(|it: char| matches!(it, '1'..='9')))
            || section.cells(row, Type).any(|cell| option_type(cell).is_some());
        match names().find_map(|name| ListedTerms::parse(name, root.or(stock))) {
            _ if is_cash => Self::Cash,
            _ if is_total => Self::Total,
            _ if is_other => Self::OfClass(any_class.into()),
            Some(terms) => Self::Listed(terms),
            None if has_terms => Self::InColumns(root.or(ticker).map(String::from)),
            None if words.any_of("option options opt") => Self::Unknown,
            None => ticker
                .or(root.filter(|_| {
                    names().next().is_none() || words.any_of("stock stocks stk equity etf")
                }))
                .map_or(Self::Unknown, |it| Self::Shares(it.into())),
        }
    }
}

/// Whether `text` is written as a stock's ticker is, perhaps with its class: `F`, `BRK.B` or `BRK B`.
fn is_ticker(text: &str) -> bool {
    let (stem, class) = text.split_once(['.', '/', '-', ' ']).unwrap_or((text, "A"));
    let is_letters = |part: &str, most: usize| {
        (1..=most).contains(&part.len()) && part.bytes().all(|it| it.is_ascii_uppercase())
    };
    is_letters(stem, 6) && is_letters(class, 1)
}
