//! The order of day and month in a history so short that none of its dates shows it.

use jiff::civil::Weekday;

use crate::format::table::Table;
use crate::request::DateOrder;
use crate::request::date::WrittenDate;

/// A weekend with a holiday on either side leaves a gap of this many days.
const LONGEST_GAP: i32 = 5;

/// Settles the order of the dates in `column`, if only one fits the header or the run of days.
pub(super) fn settle(table: &mut Table, column: usize) {
    // Only the US Treasury writes its tenors so.
    let is_treasurys = |name: &str| name.ends_with(" Mo") || name.ends_with(" Yr");
    if table.heading().header().cells().any(is_treasurys) {
        table.settle_dates(|order| order == DateOrder::Mdy);
    }
    let cells = table.heading().values_of(column);
    let days = Vec::from_iter(cells.filter_map(|cell| Some(WrittenDate::in_cell(cell).ok()?.day)));
    table.settle_dates(|order| {
        let mut dates = Vec::from_iter(days.iter().filter_map(|day| day.in_order(order)));
        dates.sort();
        let gaps = || dates.array_windows().map(|[a, b]| (*b - *a).get_days());
        // Read in the other order, trading days are months with some left out. Without a weekend
        // among them, they could as well be a monthly series.
        dates.iter().all(|date| !matches!(date.weekday(), Weekday::Saturday | Weekday::Sunday))
            && gaps().all(|gap| gap <= LONGEST_GAP)
            && gaps().any(|gap| gap > 1)
    });
}
