//! Chains, as the library offers them.

use std::fmt::Display;
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use jiff::civil::Date;

use super::answer::{self, AnswerForm};
use super::file::{BadChain, ChainFile, ChainOrder};
use super::histories;
use super::read::ReadChain;
use super::smile::FittedChain;
use crate::engine::{Cancel, Context};
use crate::error::Error;
use crate::format::history::HistoryFile;
use crate::format::json::{self, Unreadable};
use crate::market::{Input, ListedQuote, SmileFit};
use crate::request::chain::{CHAIN_FIELDS, CHAIN_FILE_FIELDS, ChainPurpose, Shown, read_market};
use crate::request::{Field, FieldSet, GridFormat, Notice, Validator};
use crate::valuation::ScopedThreads;
use crate::valuation::chain::{Chain, ChainRow, Listing};

/// The market of an option chain, and how to read its file. The fields are those of `POST /chain`.
///
/// ```
/// use stopline::{ChainRequest, ChainStatus};
///
/// let file = "symbol,bid,ask\nXYZ270319P00100000,3.55,3.65\nXYZ270319P00050000,0,0.05\n";
/// let chain = ChainRequest::default()
///     .parameters(r#"{"rate": 0.04, "rate_volatility": 0}"#)
///     .field("spot", 102.4)
///     .field("valuation_date", "2027-01-15")
///     .read(file)?
///     .value();
///
/// let rows: Vec<_> = chain.rows().collect();
/// let volatility = rows[0].valuation().and_then(|found| found.implied_volatility);
/// assert!((volatility.unwrap() - 0.30).abs() < 0.01);
/// assert_eq!(rows[1].status(), ChainStatus::NoQuote);
/// # Ok::<(), stopline::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct ChainRequest(ChainOrder);

impl ChainRequest {
    /// Gives a field as a query would, such as `borrow` and `implied`. Reading reports any fault.
    pub fn field(mut self, name: &str, value: impl Display) -> Self {
        if let Some(field) = self.0.fields.recognise(CHAIN_FIELDS, name) {
            self.0.fields.set_text(field, &value.to_string());
        }
        self
    }

    /// Gives the fields of a parameter file: a JSON object of them, or a calibration's whole answer.
    /// [`Self::field`] overrides them, and so does a later file.
    pub fn parameters(mut self, json: impl AsRef<[u8]>) -> Self {
        match json::parameter_file(json.as_ref(), CHAIN_FILE_FIELDS) {
            Ok(fields) => self.0.beneath.override_with(fields),
            Err(Unreadable(cause)) => self.0.beneath.fail("parameters", cause),
        }
        self
    }

    /// Adds a file of par yields, which gives each day of the chain its own Hull-White curve.
    pub fn yields(self, file: impl Into<Vec<u8>>) -> Self {
        self.history(Input::Yields, file.into())
    }

    /// Adds a file of dividends by ex-date, and perhaps by ticker, which gives each stock its own.
    pub fn dividend_history(self, file: impl Into<Vec<u8>>) -> Self {
        self.history(Input::Dividends, file.into())
    }

    fn history(mut self, input: Input, bytes: Vec<u8>) -> Self {
        self.0.histories.push(HistoryFile { input, name: None, bytes: bytes.into() });
        self
    }

    /// Reads a chain as it was downloaded: the bytes of a CSV file, of a workbook, or of JSON.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] lists all that is missing or at fault, with `file` for the file itself. A
    /// bad row is no error, and has a status of its own.
    pub fn read(self, file: impl Into<Vec<u8>>) -> Result<OptionChain, Error> {
        let file = ChainFile::of_bytes(file.into(), self.0, usize::MAX, &Cancel::default());
        file.and_then(ChainFile::read).map(OptionChain).map_err(BadChain::into_error)
    }

    /// Fits the smile of a chain of one stock and one day, on every core. [`Self::parameters`] takes its JSON.
    ///
    /// ```
    /// let fitted = stopline::ChainRequest::default()
    ///     .parameters(std::fs::read("examples/market.json")?)
    ///     .fit_smile(std::fs::read("examples/chain.csv")?)?;
    ///
    /// let (smile, first) = (&fitted.fit().smile, &fitted.fit().expiries[0]);
    /// assert_eq!(first.inside, first.quotes);
    /// assert!(smile.volatility(92.5, 0.3) > smile.volatility(102.5, 0.3));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`Self::read`], and if too few quotes give a volatility.
    pub fn fit_smile(mut self, file: impl Into<Vec<u8>>) -> Result<FittedSmile, Error> {
        self.0.purpose = ChainPurpose::Smile;
        let valued = self.read(file)?.value();
        Ok(FittedSmile { fit: FittedChain::of(&valued.read.chain)?.fit.clone(), valued })
    }

    /// Takes contracts that are in memory, each with its expiry. One with no
    /// `price` is valued at its mid.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] lists the fields that are missing or at fault.
    pub fn contracts(
        self,
        contracts: impl IntoIterator<Item = (Date, ListedQuote)>,
    ) -> Result<OptionChain, Error> {
        const GIVEN: FieldSet =
            FieldSet::NONE.with(&[Field::OptionType, Field::Expiry, Field::Strike]);
        let ChainOrder { mut fields, mut beneath, histories, purpose } = self.0;
        let mut notices = Vec::new();
        let daily = histories::read(
            &histories,
            &mut fields,
            &mut beneath,
            &Cancel::default(),
            &mut notices,
        )?;
        fields.fill_from(beneath);
        let mut validator = Validator::new(&fields, None);
        let market = read_market(
            &mut validator,
            Shown { fields: GIVEN, ..Shown::default() },
            daily,
            purpose,
        );
        let listing = |(index, (expiry, quote))| Listing::from_quote(index, expiry, quote);
        let listings = contracts.into_iter().enumerate().map(listing).collect();
        let chain = Chain::new(Arc::new(validator.finish(market)?), listings);
        notices.extend(fields.notices());
        Ok(OptionChain(ReadChain { chain, kept: Vec::new(), notices }))
    }
}

/// Contracts in their market, ready to be valued.
#[derive(Debug)]
#[must_use]
pub struct OptionChain(ReadChain);

impl OptionChain {
    /// Values every contract, on every core.
    pub fn value(self) -> ValuedChain {
        let threads = std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
        self.value_on(threads, |_, _| ControlFlow::Continue(())).expect("nothing cancels it")
    }

    /// Values every contract on some `threads`, whose number changes no result. Many times a second, and on the
    /// caller's thread, `watch` is told how many contracts are done and how many there are.
    ///
    /// # Errors
    ///
    /// [`Error::Cancelled`], if `watch` breaks.
    pub fn value_on(
        self,
        threads: NonZeroUsize,
        mut watch: impl FnMut(usize, usize) -> ControlFlow<()>,
    ) -> Result<ValuedChain, Error> {
        let Self(mut read) = self;
        let chain = &mut read.chain;
        let (valued, all) = (AtomicUsize::new(chain.settled()), chain.len());
        let watch = &mut || watch(valued.load(Ordering::Relaxed), all);
        ScopedThreads { count: threads, context: Context::default(), watch: Some(watch) }
            .run_stages(chain, |count| _ = valued.fetch_add(count, Ordering::Relaxed))?;
        Ok(ValuedChain { notices: read.notices(), read })
    }
}

/// The volatilities and Greeks of a chain.
#[derive(Debug)]
pub struct ValuedChain {
    read: ReadChain,
    notices: Vec<Notice>,
}

impl ValuedChain {
    /// One for each contract, in the order given, and a call before its put.
    pub fn rows(&self) -> impl Iterator<Item = ChainRow<'_>> {
        self.read.chain.rows()
    }

    /// How the chain was read: which columns, which spot, and any doubt about what it holds.
    pub fn notices(&self) -> impl Iterator<Item = &str> {
        self.notices.iter().map(Notice::as_str)
    }

    /// The spot that was taken, unless it differs from row to row.
    pub fn spot(&self) -> Option<f64> {
        self.read.chain.spot()
    }

    /// The day that was taken for the quotes, unless it differs from row to row.
    pub fn valuation_date(&self) -> Option<Date> {
        self.read.chain.valuation().map(|moment| moment.date)
    }

    /// Writes the table that `stopline chain` does.
    pub fn write_csv(&self, output: impl Write) -> io::Result<()> {
        self.write(GridFormat::Csv, output)
    }

    /// Draws each expiry's smile.
    pub fn write_svg(&self, output: impl Write) -> io::Result<()> {
        self.write(GridFormat::Svg, output)
    }

    fn write(&self, format: GridFormat, mut output: impl Write) -> io::Result<()> {
        answer::write(&self.read, AnswerForm { format, has_bom: false }, &mut output)
    }
}

/// A chain's smile, with the market that it was fitted in.
#[derive(Debug)]
pub struct FittedSmile {
    fit: SmileFit,
    valued: ValuedChain,
}

impl FittedSmile {
    /// The smile, its expiries and its warnings.
    pub fn fit(&self) -> &SmileFit {
        &self.fit
    }

    /// As [`ValuedChain::notices`].
    pub fn notices(&self) -> impl Iterator<Item = &str> {
        self.valued.notices()
    }

    /// Writes the file that `stopline smile` does.
    pub fn write_json(&self, mut output: impl Write) -> io::Result<()> {
        FittedChain::of(&self.valued.read.chain).map_err(io::Error::other)?.write_json(&mut output)
    }

    /// Draws the smile through the quotes, and its density.
    pub fn write_svg(&self, output: impl Write) -> io::Result<()> {
        self.valued.write_svg(output)
    }
}
