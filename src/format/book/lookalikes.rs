//! Columns that pass through, though they may hold a field that has no column.

use super::names::Words;
use super::roles::Role;
use crate::format::table::Heading;
use crate::request::text::excerpt;
use crate::request::{Field, FieldSet};

/// A header resembles the field of the first rule that it has a word from each list of.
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
/// With any of these, a column is about something else, whatever its other words and its values.
const UNRELATED: &str = "fx exchange open tax fee fees commission coupon change chg id qty size \
    volume time weight return pnl delta gamma theta vega rho beta error estimate input bond \
    consumption critical european exercise boundary cash";

/// A column that may hold `field`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Lookalike {
    pub(super) index: usize,
    pub(super) field: Field,
    /// Whether its name suggests it, and not only its values.
    pub(super) is_by_name: bool,
}

/// The lookalikes of the `lacking` fields, in the order of their columns.
pub(super) fn find(heading: &Heading, roles: &[Role], lacking: FieldSet) -> Vec<Lookalike> {
    /// Enough to act on.
    const MOST: usize = 12;
    let judge = |index: usize| {
        let cells = || heading.sample_of(index).filter(|cell| !cell.is_empty());
        let has_digits = |cell: &&str| cell.contains(|c: char| c.is_ascii_digit());
        // A ticker under `underlying` is no spot.
        if 2 * cells().filter(has_digits).count() <= cells().count() {
            return None;
        }
        let words = Words::of(heading.header().cell(index));
        let rule = RULES.iter().find(|(_, lists)| lists.iter().all(|list| words.any_of(list)));
        let field = match rule {
            Some((Field::Maturity, _)) if words.any_of("time") => Field::Maturity,
            Some((Field::Strike, _)) if words.all_of("exercise price px") => Field::Strike,
            Some((Field::Price, _)) if words.any_of("date") => return None,
            _ if words.any_of(UNRELATED) => return None,
            Some(&(field, _)) => field,
            None if cells().all(is_like_a_rate) => Field::Rate,
            None => return None,
        };
        lacking.contains(field).then_some(Lookalike { index, field, is_by_name: rule.is_some() })
    };
    let passed = (0..roles.len()).filter(|&index| roles[index] == Role::Passed);
    let mut found: Vec<_> = passed.filter_map(judge).take(MOST).collect();
    if found.iter().any(|it| it.field == Field::Rate && it.is_by_name) {
        found.retain(|it| it.is_by_name);
    }
    found
}

/// From −2% to 15%, but not 0, as a decimal or as a percentage.
fn is_like_a_rate(cell: &str) -> bool {
    let (digits, scale) = cell.strip_suffix('%').map_or((cell, 1.0), |digits| (digits, 0.01));
    let number = digits.trim().replace(',', ".").parse::<f64>();
    number.is_ok_and(|number| number != 0.0 && (-0.02..=0.15).contains(&(number * scale)))
}

impl Lookalike {
    /// The value of the option `column` that would take it, with any caution.
    pub(super) fn remedy(self, heading: &Heading) -> String {
        let is_number = |cell: &str| cell.replace(',', ".").parse::<f64>().is_ok();
        let header = excerpt(heading.header().cell(self.index));
        match self.field {
            Field::Maturity if heading.sample_of(self.index).any(is_number) => {
                format!("maturity={header}, if it is in years")
            }
            Field::Maturity => format!("expiry={header}"),
            field => format!("{}={header}", field.long_name()),
        }
    }
}
