//! What vendors call the columns of a chain.

use crate::choice::Choice;
use crate::model::OptionType;
use crate::request::text::narrow;
use crate::request::value::option_type;

/// What a column holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum ChainRole {
    Symbol,
    Type,
    Expiry,
    /// In years.
    Maturity,
    Strike,
    Bid,
    Ask,
    /// A mid or a mark.
    Price,
    Last,
    Spot,
    ValuationDate,
    /// The stock's ticker.
    Root,
}

/// A column's role, and the type that it is for if its name says so.
pub(super) type Meaning = (ChainRole, Option<OptionType>);

/// Each role's name in messages and in `column=`, and then its headers as [`key`] leaves them. Of two
/// columns with one role, the one whose header comes first here is taken.
///
/// A vendor's own volatility, Greeks and time to expiry are not here, so they are never read.
#[rustfmt::skip]
const ROLES: [(ChainRole, &str, &[&str]); ChainRole::COUNT] = [
    (ChainRole::Symbol, "symbol", &[
        "contractsymbol", "optionsymbol", "occsymbol", "osisymbol", "occ", "osi", "contractname",
        "contractid", "optionticker", "tradingsymbol", "localsymbol", "symbol", "contract", "ticker",
        "option", "instrument", "symbole", "simbolo",
    ]),
    (ChainRole::Type, "option_type", &[
        "optiontype", "opttype", "optiontyp", "callput", "putcall", "callorput", "putorcall", "cpflag",
        "cp", "pc", "contracttype", "right", "type", "optionstyp", "typ", "tipo", "类型",
    ]),
    (ChainRole::Expiry, "expiry", &[
        "expiry", "expiration", "expirationdate", "expirydate", "expiredate", "expirydt", "expdate",
        "exp", "expires", "maturitydate", "maturity", "exdate", "verfall", "verfallstag", "verfalltag",
        "verfallsdatum", "verfalldatum", "falligkeit", "faelligkeit", "echeance", "datedecheance",
        "vencimiento", "fechadevencimiento", "vencimento", "scadenza", "expiratie", "到期日", "満期",
        "満期日", "만기일", "expirdate", "lasttradedateorcontractmonth",
    ]),
    (ChainRole::Maturity, "maturity", &[]),
    (ChainRole::Strike, "strike", &[
        "strike", "strikeprice", "strikes", "strikepr", "exerciseprice", "k", "basispreis",
        "ausubungspreis", "ausuebungspreis", "prixdexercice", "preciodeejercicio", "precioejercicio",
        "prezzodiesercizio", "precodeexercicio", "uitoefenprijs", "行权价", "履約價", "権利行使価格",
        "행사가",
    ]),
    (ChainRole::Bid, "bid", &[
        "bid", "bidprice", "bestbid", "bidpx", "pxbid", "closebid", "bideod", "bid1545", "geld",
        "geldkurs", "achat", "compra", "denaro", "bied", "买价", "買價", "買気配",
    ]),
    (ChainRole::Ask, "ask", &[
        "ask", "askprice", "bestask", "askpx", "pxask", "closeask", "askeod", "ask1545", "offer",
        "offerprice", "bestoffer", "brief", "briefkurs", "vente", "venta", "venda", "lettera", "laat",
        "卖价", "賣價", "売気配",
    ]),
    (ChainRole::Price, "price", &[
        "mid", "midprice", "midpoint", "pxmid", "mark", "markprice", "price", "optionprice",
        "marketprice", "preis", "prix", "precio",
    ]),
    (ChainRole::Last, "last", &[
        "last", "lastprice", "lastsale", "lasttrade", "lasttradeprice", "lasttradedprice", "ltp",
        "lastpx", "pxlast", "latest", "close", "closeprice", "settle", "settlement", "settlementprice",
        "letzter", "letzterkurs", "letzterpreis", "dernier", "ultimo", "laatste", "最新价", "現在値",
    ]),
    (ChainRole::Spot, "spot", &[
        "spot", "spotprice", "underlyingprice", "underlyinglast", "underlyinglastprice",
        "underlyingvalue", "underlyingclose", "underlyingmid", "undprice", "stockprice", "shareprice",
        "underlyingpx", "stkpx",
    ]),
    (ChainRole::ValuationDate, "valuation_date", &[
        "valuationdate", "quotedatetime", "quotereadtime", "quotedate", "asofdate", "asof", "datadate",
        "snapshotdate", "pricingdate", "bewertungstag", "date", "tradedate", "datum",
    ]),
    (ChainRole::Root, "root", &[
        "root", "optionroot", "underlyingsymbol", "underlyingticker", "underlying", "actsymbol",
    ]),
];

/// Words that mark a column as one side's, before or after its name.
const SIDES: [(OptionType, &[&str]); 2] = [
    (OptionType::Call, &["calls", "call", "ce", "c", "看涨", "认购", "コール"]),
    (OptionType::Put, &["puts", "put", "pe", "p", "看跌", "认沽", "プット"]),
];

impl ChainRole {
    pub(super) const COUNT: usize = Self::Root as usize + 1;
    /// Those that a call and a put can never share.
    pub(super) const QUOTES: [Self; 4] = [Self::Bid, Self::Ask, Self::Price, Self::Last];

    pub(super) fn all() -> impl Iterator<Item = Self> {
        ROLES.iter().map(|role| role.0)
    }

    pub(super) fn name(self) -> &'static str {
        ROLES[self as usize].1
    }
}

/// What a header says of its column.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct KnownName {
    pub(super) role: ChainRole,
    pub(super) side: Option<OptionType>,
    /// From 0, among the role's headers.
    pub(super) rank: usize,
    /// The header as the vocabulary has it, less the side.
    pub(super) key: &'static str,
    /// Whether the side is a mere initial, which may mean something else, as in `pclose`.
    pub(super) is_side_doubtful: bool,
}

pub(super) fn recognise(header: &str) -> Option<KnownName> {
    known(&key(header)).or_else(|| {
        // Nested JSON, once flattened, has paths such as `last_quote.bid` and `underlying_asset.price`.
        let (path, name) = header.rsplit_once('.')?;
        match key(path) {
            path if path.contains("underlying") => known(&format!("underlying{}", key(name))),
            _ => known(&key(&format!("{}{name}", side_named(path).map_or("", Choice::name)))),
        }
    })
}

fn known(whole: &str) -> Option<KnownName> {
    let named = |name: &str, side, is_side_doubtful| {
        ROLES.iter().find_map(|&(role, _, headers)| {
            let rank = headers.iter().position(|&known| known == name)?;
            Some(KnownName { role, side, rank, key: headers[rank], is_side_doubtful })
        })
    };
    let mut words =
        SIDES.iter().flat_map(|&(side, words)| words.iter().map(move |word| (side, word)));
    named(whole, None, false).or_else(|| {
        words.find_map(|(side, word)| {
            let rests = [whole.strip_prefix(word), whole.strip_suffix(word)];
            let is_initial = word.len() <= 2;
            rests.into_iter().find_map(|rest| named(rest?, Some(side), is_initial))
        })
    })
}

/// The type that a heading such as `CALLS` or `Put options` stands over.
pub(super) fn side_named(text: &str) -> Option<OptionType> {
    let whole = key(text);
    let suffixes = ["options", "optionen", "side", "期权"];
    option_type(suffixes.iter().find_map(|suffix| whole.strip_suffix(suffix)).unwrap_or(&whole))
}

/// `header` in lower case, without accents, punctuation, a currency, or the ending by which data
/// frames tell a repeated name from the first.
pub(super) fn key(header: &str) -> String {
    const CURRENCIES: [&str; 6] = ["usd", "eur", "gbp", "chf", "jpy", "inr"];
    /// Longer than any name, and a bound on what a header of junk can cost.
    const MOST_LETTERS: usize = 48;
    let bare = [".1", "_x", "_y"].iter().find_map(|ending| header.strip_suffix(ending));
    let letters = bare.unwrap_or(header).chars().take(MOST_LETTERS);
    let plain = |letter| match letter {
        'à'..='å' => 'a',
        'ç' => 'c',
        'è'..='ë' => 'e',
        'ì'..='ï' => 'i',
        'ò'..='ö' => 'o',
        'ù'..='ü' => 'u',
        // A change or a spread in percent is no price.
        '%' => 'x',
        _ => letter,
    };
    let letters = letters.map(narrow).flat_map(char::to_lowercase).map(plain);
    let mut key: String = letters.filter(|letter| letter.is_alphanumeric()).collect();
    if let Some(currency) = CURRENCIES.iter().find(|&&code| key.len() > 3 && key.ends_with(code)) {
        key.truncate(key.len() - currency.len());
    }
    key
}

/// The names that `column=` takes: `bid`, and `call_bid` and `put_bid` for a file with two sides.
pub(super) fn column_keys() -> Vec<(String, Meaning)> {
    let plain = ChainRole::all().map(|role| (role.name().to_owned(), (role, None)));
    let sided = [("call", OptionType::Call), ("put", OptionType::Put)].into_iter().flat_map(
        |(word, side)| {
            let roles = ChainRole::QUOTES.into_iter().chain([ChainRole::Symbol]);
            roles.map(move |role| (format!("{word}_{}", role.name()), (role, Some(side))))
        },
    );
    plain.chain([("type".into(), (ChainRole::Type, None))]).chain(sided).collect()
}
