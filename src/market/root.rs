//! What the root of an option's symbol says of the stock that it is written on.

/// The roots of the most traded index options, which are European and settle in cash.
#[rustfmt::skip]
const EUROPEAN_INDICES: [&str; 27] = [
    "SPX", "SPXW", "XSP", "NANOS", "XEO", "NDX", "NDXP", "XND", "NQX", "RUT", "RUTW", "MRUT", "DJX",
    "VIX", "VIXW", "NIFTY", "BANKNIFTY", "FINNIFTY", "MIDCPNIFTY", "SENSEX", "DAX", "ODAX", "OESX",
    "SX5E", "UKX", "HSI", "NK225",
];

/// How a contract's root stands to a chain's.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum RootRelation {
    Same,
    /// After a merger or a special dividend, `AMD` becomes `AMD1` and delivers something else.
    Adjusted,
    /// The contract is on another stock than the chain's.
    Foreign,
}

pub(crate) fn relation(root: &str, main: &str) -> RootRelation {
    match stock_of(root) == stock_of(main) {
        false => RootRelation::Foreign,
        true if adjustment(root) == adjustment(main) => RootRelation::Same,
        true => RootRelation::Adjusted,
    }
}

/// One name for all the roots of a stock: `BRKB` for `BRK.B`, `AMD` for `AMD1`, and `SPX` for `SPXW`.
pub(crate) fn stock_of(root: &str) -> String {
    let stem = &root[..root.len() - adjustment(root).len()];
    let mut stock =
        String::from_iter(stem.chars().filter(|it| it.is_alphanumeric())).to_uppercase();
    if is_index(&stock) && stock.strip_suffix(['W', 'P']).is_some_and(is_index) {
        stock.pop();
    }
    stock
}

/// Whether `root` has the digit of an adjusted contract.
pub(crate) fn is_adjusted(root: &str) -> bool {
    !adjustment(root).is_empty()
}

pub(crate) fn is_index(root: &str) -> bool {
    EUROPEAN_INDICES.contains(&root.trim_start_matches(['^', '$', '.']))
}

/// The one digit that ends an adjusted root. Any other root gives nothing.
fn adjustment(root: &str) -> &str {
    let digits = &root[root.trim_end_matches(|letter: char| letter.is_ascii_digit()).len()..];
    if digits.len() == 1 { digits } else { "" }
}

#[cfg(test)]
mod tests {
    use super::RootRelation::{Adjusted, Foreign, Same};
    use super::relation;

    #[test]
    fn a_stock_keeps_its_name_under_each_of_its_roots() {
        for (root, main, expected) in [
            ("BRK B", "BRK.B", Same),
            ("brkb", "BRK-B", Same),
            ("SPXW", "^SPX", Same),
            ("AMD1", "AMD", Adjusted),
            ("BRK.A", "BRK.B", Foreign),
            ("XSP", "SPX", Foreign),
        ] {
            assert_eq!(relation(root, main), expected, "{root}");
        }
    }
}
