//! From a request's fields and files to a calibration.

use std::borrow::Cow;

use super::columns::KEYS;
use super::corrections::DatedValue;
use super::entries::{self, HistoryOptions, HistoryValues, MOST_VALUES};
use super::rows;
use crate::choice::Choice;
use crate::engine::Cancel;
use crate::error::{Error, FaultCode, FieldError};
use crate::format::json::JsonTable;
use crate::format::packed;
use crate::format::table::{NamedColumns, Options, workbook_memory};
use crate::market::{Calibration, DailyMarket, DividendRecord, Input, MarketData};
use crate::request::text::excerpt;
use crate::request::{DecimalMark, Field, FieldSet, Fields, Notice, RateUnit, Validator};

/// What a calibration takes beside its files.
pub(crate) const FIELDS: FieldSet = FieldSet::NONE.with(&[
    Field::Model,
    Field::ValuationDate,
    Field::Years,
    Field::MeanReversion,
    Field::RateVolatility,
    Field::RateUnit,
    Field::Encoding,
    Field::Decimal,
    Field::DateOrder,
    Field::Sheet,
    Field::Column,
]);

/// The Treasury has a file for each year since 1990.
const MOST_FILES: usize = 128;

/// What one of [`FIELDS`] means to a calibration.
pub(crate) fn description(field: Field) -> &'static str {
    match field {
        Field::Model => {
            "The model to fit: `hull_white` by default if there are `yields`, and otherwise `vasicek`; or `cir`."
        }
        Field::ValuationDate => {
            "Nothing after this day is used. By default the last date of the yields, or else of the rates."
        }
        Field::MeanReversion | Field::RateVolatility => {
            "For `hull_white`, `rate_volatility` and `mean_reversion` may be given and not estimated. One day's `yields` are then enough."
        }
        Field::Column => {
            "`date`, `rate`, `close` or `amount`, and the header of its column, as in `rate=DGS3MO`. It may be repeated."
        }
        _ => field.description(),
    }
}

/// One input, or a part of it: CSV, a workbook, or JSON, perhaps packed.
#[derive(Debug, Clone)]
pub(crate) struct HistoryFile<'a> {
    pub(crate) input: Input,
    /// The file's name as its user knows it, if it has one.
    pub(crate) name: Option<String>,
    pub(crate) bytes: Cow<'a, [u8]>,
}

/// Market data that was read from files.
#[derive(Debug)]
pub(crate) struct Histories {
    data: MarketData,
    /// The names of each input's files.
    names: Vec<(Input, String)>,
    pub(crate) notices: Vec<Notice>,
}

impl Histories {
    /// The most memory that reading and fitting can take, beyond the `bytes` of the files, of which
    /// the largest workbook unpacks to `unpacked`.
    pub(crate) fn working_bytes(bytes: usize, unpacked: usize) -> usize {
        // A value takes two bytes or more, and is held about three times over: in a list that grows
        // by doubling, and in its copy. Rows of JSON are held again as a table.
        let values = ((bytes + unpacked) / 2).min(Input::ALL.len() * MOST_VALUES);
        values * 3 * size_of::<DatedValue>() + unpacked + 2 * bytes
    }

    /// The most that one of `files` unpacks to.
    pub(crate) fn unpacked_bytes(files: &[HistoryFile<'_>]) -> usize {
        files.iter().take(MOST_FILES).map(|file| workbook_memory(&file.bytes)).max().unwrap_or(0)
    }

    /// Reads `files` as `fields` say. The files of one input are joined, and every fault is reported.
    pub(crate) fn read(
        fields: &Fields,
        files: &[HistoryFile<'_>],
        cancel: &Cancel,
    ) -> Result<Self, Error> {
        let (mut data, options) = settings(fields, cancel)?;
        let mut notices = fields.notices();
        for (input, HistoryValues { values, .. }) in read_series(files, &options, &mut notices)? {
            let by_date = |(date, _, value): DatedValue| (date, value);
            data = match input {
                Input::Yields => data.yields(values),
                Input::Rates => data.rate_history(values.into_iter().map(by_date)),
                Input::Closes => data.stock_history(values.into_iter().map(by_date)),
                Input::Dividends => data.dividend_history(values.into_iter().map(by_date)),
            };
        }
        let names = files.iter().filter_map(|file| Some((file.input, file.name.clone()?)));
        Ok(Self { data, names: names.collect(), notices })
    }

    /// Runs [`MarketData::calibrate`], and puts the names of the files in its faults.
    pub(crate) fn calibrate(&self) -> Result<Calibration, Error> {
        let name_files = |fault: FieldError| {
            let mut names = self.names.iter().filter(|named| named.0.name() == fault.field);
            let message = about(names.next().map(|named| &*named.1), &fault.message);
            let message = match names.count() {
                0 => message,
                more => format!("{message} (joined with {more} more)"),
            };
            FieldError { message, ..fault }
        };
        self.data.calibrate().map_err(|error| match error {
            Error::Invalid(faults) => Error::Invalid(faults.into_iter().map(name_files).collect()),
            other => other,
        })
    }
}

/// The curves and dividends in `files`, for a chain. Its other options are about its own file.
pub(crate) fn read_daily(
    files: &[HistoryFile<'_>],
    rate_unit: Option<RateUnit>,
    cancel: &Cancel,
    notices: &mut Vec<Notice>,
) -> Result<DailyMarket, Error> {
    let (_, usual) = settings(&Fields::default(), cancel)?;
    let options = HistoryOptions { rate_unit, takes_several_stocks: true, ..usual };
    let mut daily = DailyMarket::default();
    for (input, HistoryValues { root, values, splits }) in read_series(files, &options, notices)? {
        if input == Input::Yields {
            daily.add_yields(values);
        } else {
            let payments = values.into_iter().map(|(date, _, amount)| (date, amount)).collect();
            daily.add_dividends(root.as_deref(), DividendRecord { payments, splits });
        }
    }
    Ok(daily)
}

/// The series of all `files`, each after its input, or else the fault of each bad file.
fn read_series(
    files: &[HistoryFile<'_>],
    options: &HistoryOptions,
    notices: &mut Vec<Notice>,
) -> Result<Vec<(Input, HistoryValues)>, Error> {
    if let Some(file) = files.get(MOST_FILES) {
        let message = format!("takes the request past {MOST_FILES} files, which is the limit");
        return Err(file.input.fault_as(FaultCode::OutOfRange, message).into());
    }
    let (mut all, mut faults) = (Vec::new(), Vec::new());
    for &input in Input::ALL {
        let mut room = MOST_VALUES;
        for file in files.iter().filter(|file| file.input == input) {
            let mut noted = Vec::new();
            match file.read(options, room, &mut noted) {
                Ok(series) => {
                    room -= series.iter().map(|it| it.values.len()).sum::<usize>();
                    all.extend(series.into_iter().map(|series| (input, series)));
                }
                Err(cause) => {
                    faults.push(
                        input.fault_as(FaultCode::InFile, about(file.name.as_deref(), &cause)),
                    );
                }
            }
            options.table.cancel.check()?;
            let name = file.name.as_deref().unwrap_or(input.name());
            notices.extend(noted.iter().map(|text| Notice::new(about(Some(name), text))));
        }
    }
    if faults.is_empty() { Ok(all) } else { Err(Error::Invalid(faults)) }
}

impl HistoryFile<'_> {
    fn read(
        &self,
        options: &HistoryOptions,
        room: usize,
        noted: &mut Vec<String>,
    ) -> Result<Vec<HistoryValues>, String> {
        let (limit, cancel) = (packed::usual_limit(self.bytes.len() as u64), &options.table.cancel);
        let contents =
            packed::contents(&self.bytes, limit, cancel).map_err(|error| error.to_string())?;
        let bytes = contents.as_deref().unwrap_or(&self.bytes);
        let Some(table) = rows::as_table(self.input, bytes, cancel)? else {
            let place = |line| format!("line {line}");
            return entries::read(self.input, bytes, options, room, place, noted);
        };
        let mut options = options.clone();
        options.table.encoding = Some(encoding_rs::UTF_8);
        options.table.decimal = Some(DecimalMark::Point);
        let place =
            |line: usize| format!("at {}[{}]", self.input.name(), JsonTable::index_of(line));
        entries::read(self.input, table.as_bytes(), &options, room, place, noted)
    }
}

fn settings(fields: &Fields, cancel: &Cancel) -> Result<(MarketData, HistoryOptions), Error> {
    let mut validator = Validator::new(fields, None);
    let mut data = MarketData::default();
    if let Some(model) = validator.choice(Field::Model) {
        data = data.model(model);
    }
    if let Some(moment) = validator.moment(Field::ValuationDate) {
        data = data.valuation_date(moment.date);
    }
    if let Some(years) = validator.number(Field::Years) {
        data = data.years(years);
    }
    match (validator.number(Field::MeanReversion), validator.number(Field::RateVolatility)) {
        (Some(reversion), Some(volatility)) => data = data.rate_dynamics(reversion, volatility),
        (None, Some(0.0)) => data = data.rate_dynamics(0.0, 0.0),
        (None, None) => {}
        (reversion, _) => {
            let missing =
                if reversion.is_some() { Field::RateVolatility } else { Field::MeanReversion };
            let message = "is required: give both mean_reversion and rate_volatility, or leave both to be estimated";
            validator.fail_as(missing, FaultCode::Required, message);
        }
    }
    let options = HistoryOptions {
        table: Options::read(&mut validator, cancel),
        named: NamedColumns::read(&mut validator, KEYS),
        rate_unit: validator.choice(Field::RateUnit),
        takes_several_stocks: false,
    };
    validator.finish(Some((data, options)))
}

/// Puts the last part of a file's name before `text`. The name is a user's, so it is escaped.
fn about(name: Option<&str>, text: &str) -> String {
    match name.and_then(|name| name.rsplit(['/', '\\']).next()) {
        Some(name) => format!("{}: {text}", Notice::new(excerpt(name))),
        None => text.into(),
    }
}
