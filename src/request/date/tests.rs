use jiff::civil::Date;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::PossibleOrders;
use crate::market::Moment;
use crate::request::DateOrder::{self, Dmy, Mdy, Ymd};

const APRIL_THIRD: Date = Date::constant(2027, 4, 3);

fn in_file(given: Option<DateOrder>, texts: &[&str]) -> PossibleOrders {
    let mut orders = PossibleOrders::new(given);
    texts.iter().for_each(|text| orders.narrow_by(text));
    orders
}

fn shown(given: Option<DateOrder>, text: &str) -> Result<String, String> {
    in_file(given, &[text]).read(text).map(|moment| moment.to_string())
}

#[test]
fn usual_spellings_need_no_order() {
    let texts = [
        "2027-04-03",
        "2027/4/3",
        "20270403",
        "20270403.0",
        "03.04.2027",
        "3 Apr 2027",
        "03-Apr-27",
        "03APR2027",
        "April 3rd, 2027",
        "Saturday, April 3, 2027",
        "2027-Apr-03",
        "3 avr. 2027",
        "3 de abril de 2027",
        "2027年4月3日",
        "27年4月3日",
        "２７年０４月０３日(土)",
        "3日4月27年",
        "27년 4월 3일",
        "46480",
        "46480.0",
        "46480,00",
        "2027-04-03 00:00:00",
        "2027-04-03T00:00:00.000Z",
        "2027-04-03 00:00:00+00:00",
        "Apr 3, 2027 12:00:00 AM",
    ];
    for text in texts {
        assert_eq!(PossibleOrders::new(None).read(text), Ok(APRIL_THIRD.into()), "{text}");
    }
}

#[test]
fn another_date_in_the_file_settles_the_order() {
    let after = |others: &[&str], text| in_file(None, others).read(text);
    assert_eq!(after(&["25/04/2027", "2027-01-01"], "03/04/2027"), Ok(APRIL_THIRD.into()));
    assert_eq!(after(&["4/25/27"], "04/03/27"), Ok(APRIL_THIRD.into()));
    for (others, text) in
        [(&[][..], "03/04/2027"), (&[], "27/04/03"), (&["25/4/2027", "4/25/2027"], "03/04/2027")]
    {
        assert!(after(others, text).unwrap_err().contains("date_order"), "{text}");
    }
}

#[test]
fn given_order_always_holds() {
    for text in ["27/3/25", "27-Mar-25", "27.03.25", "27. 3. 25."] {
        assert_eq!(shown(Some(Ymd), text).unwrap(), "2027-03-25", "{text}");
        assert_eq!(shown(Some(Dmy), text).unwrap(), "2025-03-27", "{text}");
    }
    assert!(shown(Some(Mdy), "27/3/25").unwrap_err().contains("order mdy"));
    assert_eq!(shown(Some(Dmy), "26年12月22日").unwrap(), "2026-12-22");
}

#[test]
fn order_taken_by_custom_is_told_only_where_another_would_fit() {
    let taken = |given, texts: &[&str]| in_file(given, texts).notice();
    let told = "day first, so one is 2022-12-26; for 2026-12-22, set the option date_order to ymd";
    for texts in
        [&["26.12.22", "27.03.25"][..], &["26. 12. 22."], &["26/12/22", "27/3/25"], &["26-Dec-22"]]
    {
        assert!(taken(None, texts).unwrap().as_str().ends_with(told), "{texts:?}");
        assert_eq!(taken(Some(Dmy), texts), None);
    }
    for texts in [&["26.12.22", "3.4.25"][..], &["26.12.2022"], &["26年12月22日"], &["2026-12-22"]]
    {
        assert_eq!(taken(None, texts), None, "{texts:?}");
    }
}

#[test]
fn times_keep_their_clock() {
    for (text, expected) in [
        ("2027-01-15T10:00", "2027-01-15T10:00:00"),
        ("2027-01-15 10:00:00-05:00", "2027-01-15T10:00:00-05:00"),
        ("2027-01-15 00:00:00-05:00", "2027-01-15"),
        ("2027-01-15T10:00:00 05:30", "2027-01-15T10:00:00+05:30"),
        ("January 15, 2027 at 4:15 PM EST", "2027-01-15T16:15:00-05:00"),
        ("2027-01-15T12:30:00.25Z", "2027-01-15T12:30:00.25Z"),
        ("46480.6666666667", "2027-04-03T16:00:00"),
    ] {
        assert_eq!(shown(None, text).as_deref(), Ok(expected));
    }
}

#[test]
fn anything_else_is_refused() {
    let texts = [
        "2027-02-30",
        "Apr 2027",
        "2027",
        "0.5",
        "03042027",
        "soon",
        "éééé",
        "3 jui 2027",
        "令和08年12月22日",
        "2027-04-03 24:00",
        "2027-04-03 13:00 PM",
        "2027-04-03 10:00 CST",
        "2027-04-03 10:00+25:00",
        "2027-04-03T10",
        "10:00",
    ];
    for text in texts {
        assert!(PossibleOrders::new(None).read(text).is_err(), "{text}");
    }
}

/// Patterns of `strftime`, with the order that each needs to be told.
const DAYS: [(&str, Option<DateOrder>); 16] = [
    ("%Y-%m-%d", None),
    ("%Y/%-m/%-d", None),
    ("%Y%m%d", None),
    ("%-d %B %Y", None),
    ("%a, %d %b %Y", None),
    ("%A, %B %-d, %Y", None),
    ("%d-%b-%y", None),
    ("%d%^b%Y", None),
    ("%d.%m.%Y", None),
    ("%y年%-m月%-d日", None),
    ("%Y년 %m월 %d일", None),
    ("%-m/%-d/%y", Some(Mdy)),
    ("%d/%m/%Y", Some(Dmy)),
    ("%y/%-m/%-d", Some(Ymd)),
    ("%y-%b-%d", Some(Ymd)),
    ("%y. %m. %d.", Some(Ymd)),
];
const TIMES: [&str; 5] = [" %H:%M:%S", " %-H:%M:%S.000", " %-I:%M:%S %p", " at %I:%M:%S%P", ", %T"];
const OFFSETS: [&str; 4] = ["%:z", "%z", " %z", " UTC%:z"];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    /// The dates are written by `jiff`, which is independent of the reader.
    #[test]
    fn what_is_written_is_what_is_read(
        // The moments run from 2001 to 2096.
        second in 1_000_000_000_i64..4_000_000_000,
        quarter_hours in -48..=56,
        (day, order) in prop::sample::select(&DAYS[..]),
        time in prop::option::of(prop::sample::select(&TIMES[..])),
        zone in prop::option::of(prop::sample::select(&OFFSETS[..])),
    ) {
        let offset = jiff::tz::Offset::from_seconds(quarter_hours * 900).unwrap();
        let truth = jiff::Timestamp::from_second(second).unwrap().to_zoned_datetime(offset.to_time_zone());
        let zone = time.and(zone);
        let text = truth.strftime(&[day, time.unwrap_or(""), zone.unwrap_or("")].concat()).to_string();
        let read: Moment = in_file(order, &[&text]).read(&text).map_err(TestCaseError::fail)?;
        prop_assert_eq!(read.date, truth.date(), "{}", text);
        prop_assert_eq!(read.time.map(|time| time.time), time.map(|_| truth.time()), "{}", text);
        prop_assert_eq!(read.offset(), zone.map(|_| offset), "{}", text);
        prop_assert_eq!(PossibleOrders::new(None).read(&read.to_string()), Ok(read));
    }

    #[test]
    fn no_text_panics(text in "[0-9:/. ,tzapm+\\-年月日é]{0,24}") {
        let _ = PossibleOrders::new(None).read(&text);
    }
}
