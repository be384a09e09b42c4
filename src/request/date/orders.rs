//! This file settles the order of day, month and year, and gives a notice where it had to choose.

use jiff::civil::Date;

use super::day::{Custom, WrittenDay};
use super::written::WrittenDate;
use crate::choice::Choice;
use crate::market::Moment;
use crate::request::DateOrder::{self, Dmy, Mdy, Ymd};
use crate::request::Notice;
use crate::request::text::quoted;

const ORDERS: [DateOrder; 3] = [Dmy, Mdy, Ymd];
const PAIRS: [(DateOrder, DateOrder); 3] = [(Dmy, Mdy), (Dmy, Ymd), (Mdy, Ymd)];

/// The orders that a file's dates may be in.
#[derive(Debug, Clone, Copy)]
pub(crate) struct PossibleOrders {
    /// The option `date_order`, which always holds.
    given: Option<DateOrder>,
    /// For each order, whether every date so far is valid in it.
    fitting: [bool; 3],
    /// For each order, whether every date so far is also written in a style that is usual for it.
    usual: [bool; 3],
    /// For each of [`PAIRS`], the first date on which the two disagree.
    telling: [Option<WrittenDay>; 3],
}

impl PossibleOrders {
    pub(crate) fn new(given: Option<DateOrder>) -> Self {
        Self { given, fitting: [true; 3], usual: [true; 3], telling: [None; 3] }
    }

    /// The orders of a date outside a table, where no other date gives evidence. A `given` order is
    /// often meant for a file, so it is ignored if the date is not valid in it.
    pub(crate) fn of_lone(day: WrittenDay, given: Option<DateOrder>) -> Self {
        let mut orders = Self::new(given.filter(|&order| day.in_order(order).is_some()));
        orders.narrow(day);
        orders
    }

    /// Drops the orders that `text` rules out.
    pub(crate) fn narrow_by(&mut self, text: &str) {
        if let Ok(written) = WrittenDate::in_cell(text) {
            self.narrow(written.day);
        }
    }

    fn narrow(&mut self, day: WrittenDay) {
        let is_usual = ORDERS.map(|order| day.in_usual_order(order).is_some());
        for (index, order) in ORDERS.into_iter().enumerate() {
            self.fitting[index] &= day.in_order(order).is_some();
            self.usual[index] &= is_usual[index] || is_usual == [false; 3];
        }
        for (telling, (one, other)) in self.telling.iter_mut().zip(PAIRS) {
            if telling.is_none() && day.in_order(one) != day.in_order(other) {
                *telling = Some(day);
            }
        }
    }

    /// Keeps the one usual order that `fits`, if there are several and only one does.
    pub(crate) fn settle_by(&mut self, fits: impl Fn(DateOrder) -> bool) {
        let count = |orders: [bool; 3]| orders.into_iter().filter(|&it| it).count();
        let kept = ORDERS.map(|order| self.usual[order as usize] && fits(order));
        if count(self.usual) > 1 && count(kept) == 1 {
            self.usual = kept;
        }
    }

    /// The date in a table's cell, if these orders leave it only one meaning.
    pub(crate) fn read(self, text: &str) -> Result<Moment, String> {
        let WrittenDate { day, time } = WrittenDate::in_cell(text)?;
        let date =
            self.settle(day).map_err(|cause| format!("got {}, which {cause}", quoted(text)))?;
        Ok(Moment { date, time })
    }

    /// The one meaning of `day`. The error continues a sentence whose subject is the date.
    pub(crate) fn settle(self, day: WrittenDay) -> Result<Date, String> {
        self.choose(day).map(|(_, date)| date)
    }

    fn choose(self, day: WrittenDay) -> Result<(DateOrder, Date), String> {
        if let Some(order) = self.given {
            let date = day.in_order(order).map(|date| (order, date));
            return date.ok_or_else(|| format!("must be a date in the order {}", order.name()));
        }
        // Where the file's dates contradict one another, each is settled on its own.
        let is_mixed = self.usual == [false; 3];
        let mut meanings = (ORDERS.into_iter())
            .filter(|&order| self.usual[order as usize] || is_mixed)
            .filter_map(|order| Some((order, day.in_usual_order(order)?)));
        let Some((order, date)) = meanings.next() else {
            return Err("must be a date in its usual order, unless date_order is set to ymd".into());
        };
        let is_dotted = matches!(day.custom, Custom::Numbers { is_dotted: true, .. });
        match meanings.find(|&(_, other)| other != date) {
            Some((_, other)) if !(is_dotted && self.usual[Dmy as usize]) => Err(format!(
                "is ambiguous: {date} or {other}; set the option date_order to dmy, mdy or ymd"
            )),
            _ if day.custom == Custom::SelfEvident => Ok((Dmy, date)),
            _ => Ok((order, date)),
        }
    }

    /// A notice of the order that was taken by convention, if every date would fit another as well.
    pub(crate) fn notice(self) -> Option<Notice> {
        let mut days = self.telling.into_iter().flatten().filter(|_| self.given.is_none());
        days.find_map(|day| {
            let (taken, date) = self.choose(day).ok()?;
            let (other, other_date) = (ORDERS.into_iter())
                .filter(|&order| self.fitting[order as usize])
                .filter_map(|order| Some((order, day.in_order(order)?)))
                .find(|&(_, other)| other != date)?;
            let (first, other) = (["day", "month", "year"][taken as usize], other.name());
            Some(Notice::new(format!(
                "read dates with the {first} first, so one is {date}; for {other_date}, set the \
                 option date_order to {other}"
            )))
        })
    }
}
