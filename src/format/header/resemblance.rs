//! Headers that suggest a field, but not surely enough for their column to be read.

use super::fold::{Words, is_among};
use crate::request::Field;

/// Names that other systems give a field, in units or codes that may not be ours. Passed through,
/// such a column would leave the field to its default.
const DISGUISES: [(Field, &str); 5] = [
    (
        Field::OptionType,
        "type cp pc c/p p/c putcall callput put/call call/put right opttype putorcall callorput",
    ),
    (Field::DividendYield, "yield divyield divyld divrate dividendrate"),
    (Field::Dividends, "div divs cashdividend cashdividends"),
    (Field::Volatility, "vol"),
    (Field::Expiry, "expiration expirationdate expirydate maturitydate"),
];

/// A header resembles the field of the first rule from each of whose lists it has a word.
const RULES: [(Field, &[&str]); 17] = [
    (Field::RateVolatility, &["rate rates ir", "vol volatility sigma"]),
    (Field::Volatility, &["vol vola volatility iv ivol impvol sigma volatilität volatilité"]),
    (Field::DividendYield, &["yield yld divyield borrow repo"]),
    (Field::DividendYield, &["div dividend", "rate pct percent"]),
    (Field::Dividends, &["div divs dividend dividends dividende"]),
    (Field::Correlation, &["corr correl correlation"]),
    (Field::MeanReversion, &["reversion rev"]),
    (Field::Rate, &[RATES]),
    (Field::Rate, &["risk", "free"]),
    (Field::Strike, &["strike strk basispreis"]),
    (Field::Strike, &["exercise", "price px"]),
    (Field::Spot, &["spot underlying underlier und undl stock share s"]),
    (Field::ValuationDate, &["valuation asof"]),
    (Field::Maturity, &["expiry expiration expires exp maturity dte tenor ttm tte tau laufzeit"]),
    (Field::Maturity, &["years yrs"]),
    (Field::Price, &["price px premium mid mark last ltp close settle"]),
    (Field::Price, &["bid ask"]),
];
const RATES: &str = "rate rates r rf rfr ir riskfree riskfreerate interest interestrate sofr libor \
    euribor estr sonia tbill zins zinssatz taux tasa tasso 金利 利率 无风险利率";
/// A header with any of these words is about something else, whatever else it says.
const UNRELATED: &str = "fx exchange open tax fee fees commission coupon change chg id qty size \
    volume time weight return pnl delta gamma theta vega rho beta error estimate input bond \
    consumption critical european exercise boundary cash";

/// The field that a folded `name` stands for in other systems.
pub(crate) fn disguised(name: &str) -> Option<Field> {
    DISGUISES.iter().find(|(_, names)| is_among(name, names)).map(|&(field, _)| field)
}

/// The field that a header's `words` suggest.
pub(crate) fn suggested(words: &Words) -> Option<Field> {
    let &(field, _) =
        RULES.iter().find(|(_, lists)| lists.iter().all(|list| words.any_of(list)))?;
    match field {
        Field::Maturity if words.any_of("time") => Some(field),
        Field::Strike if words.all_of("exercise price px") => Some(field),
        Field::Price if words.any_of("date") => None,
        _ => Some(field).filter(|_| !words.any_of(UNRELATED)),
    }
}

/// Whether a header's `words` leave open what its column holds.
pub(crate) fn is_silent(words: &Words) -> bool {
    let mut rules = RULES.iter();
    !words.any_of(UNRELATED) && !rules.any(|(_, lists)| lists.iter().all(|list| words.any_of(list)))
}
