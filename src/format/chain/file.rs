//! A chain's file, from its bytes to its contracts.

use std::io::Cursor;
use std::sync::Arc;

use super::answer::AnswerForm;
use super::contents::Contents;
use super::read::ReadChain;
use super::scope::{LeftOut, Ruling, Scope};
use super::source::{ChainSource, Rereadable};
use super::{histories, json_rows, notices};
use crate::engine::Cancel;
use crate::error::{Error, FaultCode, FieldError};
use crate::format::history::HistoryFile;
use crate::format::json::{self, JsonTable, Unreadable};
use crate::format::packed;
use crate::format::table::{self, TableError};
use crate::market::{Calendar, time_of_quotes};
use crate::request::chain::{ChainPurpose, Shown, read_market};
use crate::request::{Field, Fields, GridFormat, Notice, Switch, Validator};
use crate::valuation::chain::{Chain, ChainMarket, Listing, SpotRule};

/// A part of a file has at least this many contracts, so that the threads seldom wait for its end.
const LEAST_PART: usize = 8192;

/// Why no contract of a chain can be valued.
#[derive(Debug, thiserror::Error)]
pub(crate) enum BadChain {
    #[error(transparent)]
    Json(#[from] Unreadable),
    #[error(transparent)]
    File(#[from] TableError),
    /// Every field that is missing or at fault, and what the file showed all the same.
    #[error("{0}")]
    Fields(Error, Vec<Notice>),
}

impl BadChain {
    /// As the library reports it, with `file` for the file itself.
    pub(crate) fn into_error(self) -> Error {
        let in_file = |cause| FieldError::coded("file", FaultCode::InFile, cause).into();
        match self {
            Self::Fields(error, _) => error,
            Self::Json(Unreadable(cause)) => in_file(cause),
            Self::File(error) => in_file(error.to_string()),
        }
    }
}

/// All that goes with a chain's file.
#[derive(Debug, Clone, Default)]
pub(crate) struct ChainOrder {
    /// They override the members of a JSON chain, which override `beneath`.
    pub(crate) fields: Fields,
    /// The fields of a parameter file.
    pub(crate) beneath: Fields,
    pub(crate) histories: Vec<HistoryFile<'static>>,
    pub(crate) purpose: ChainPurpose,
}

/// A chain whose layout is known, and which lacks nothing. Its contracts are not in memory yet.
pub(crate) struct ChainFile {
    /// The form that the request wants its answer in.
    pub(crate) form: AnswerForm,
    source: ChainSource,
    scope: Scope,
    market: ChainMarket,
    notices: Vec<Notice>,
}

/// A file that has been read through once, and whose contracts can now be had a part at a time.
pub(crate) struct ChainParts {
    source: ChainSource,
    scope: Scope,
    contents: Contents,
    ruling: Ruling,
    market: Arc<ChainMarket>,
    /// How the file was read.
    pub(crate) notices: Vec<Notice>,
}

impl ChainFile {
    /// Goes through `bytes`, which are CSV, a workbook or JSON, and may be packed.
    ///
    /// Past `most_rows`, some rows may be left out, so a caller with a limit must check
    /// [`Self::most_contracts`].
    pub(crate) fn of_bytes(
        bytes: Vec<u8>,
        order: ChainOrder,
        most_rows: usize,
        cancel: &Cancel,
    ) -> Result<Self, BadChain> {
        let contents = packed::contents(&bytes, packed::usual_limit(bytes.len() as u64), cancel)?;
        Self::survey(Box::new(Cursor::new(contents.unwrap_or(bytes))), order, most_rows, cancel)
    }

    /// The same for an `input` that is not packed. Only a workbook or JSON is held in memory.
    pub(crate) fn survey(
        mut input: Box<dyn Rereadable>,
        order: ChainOrder,
        most_rows: usize,
        cancel: &Cancel,
    ) -> Result<Self, BadChain> {
        let ChainOrder { mut fields, mut beneath, mut histories, purpose } = order;
        let json = json::whole_if_json(&mut input).map_err(TableError::from)?;
        let is_json = json.is_some();
        if let Some(json) = json {
            let table = json_rows::to_table(&json, &mut fields, &mut histories, most_rows, cancel)?;
            input = Box::new(Cursor::new(table));
        }
        let mut of_histories = Vec::new();
        let daily =
            histories::read(&histories, &mut fields, &mut beneath, cancel, &mut of_histories)
                .map_err(|error| BadChain::Fields(error, Vec::new()))?;
        let insisted = fields.given();
        fields.fill_from(beneath);
        let mut validator = Validator::new(&fields, None);
        let source = ChainSource::survey(input, is_json, insisted, &mut validator, cancel);
        let source = match source {
            Ok(source) => source,
            // A bad option is the likelier cause.
            Err(error) => {
                let faults = validator.finish(Some(())).err();
                return Err(faults.map_or(error.into(), |it| BadChain::Fields(it, Vec::new())));
            }
        };
        let ChainSource { table, layout, roots, signs, .. } = &source;
        let [has_spots, has_dates] = layout.market_columns();
        let root = validator.text(Field::Root).map(str::to_uppercase);
        let scope =
            Scope { insisted, root, main: roots.main().map(String::from), has_spots, has_dates };
        let calendar = if roots.has_symbols { Calendar::Us } else { Calendar::default() };
        let shown = Shown { fields: source.given(), calendar, underlying: signs.underlying() };
        let market = read_market(&mut validator, shown, daily, purpose);
        let mut notices = [fields.notices(), table.notices()].concat();
        notices.extend(roots.notice());
        notices.extend(signs.notices(table, roots, fields.given()));
        let format = validator.choice(Field::Format);
        let format = format.unwrap_or(if is_json || purpose == ChainPurpose::Smile {
            GridFormat::Json
        } else {
            GridFormat::Csv
        });
        let has_bom = validator.choice(Field::Bom) == Some(Switch::On);
        let market = match validator.finish(market) {
            Ok(market) => market,
            Err(faults) => return Err(BadChain::Fields(faults, notices)),
        };
        notices.push(layout.notice(!is_json));
        notices.extend(notices::of_unread_market(table.heading().header()));
        notices.extend(of_histories);
        Ok(Self { form: AnswerForm { format, has_bom }, source, scope, market, notices })
    }

    /// The most memory that [`Self::of_bytes`] takes, beyond `bytes` themselves.
    pub(crate) fn reading_bytes(bytes: &[u8], most_rows: usize) -> usize {
        match json::is_json(bytes) {
            true => bytes.len() + JsonTable::working_bytes(bytes.len(), most_rows),
            false => table::reading_bytes(bytes),
        }
    }

    /// No more contracts than this will be read.
    pub(crate) fn most_contracts(&self) -> usize {
        self.source.table.row_count() * self.source.layout.sides.len()
    }

    /// The most memory that the cells which `keep` names take.
    pub(crate) fn kept_bytes(&self) -> usize {
        let ChainSource { table, layout, .. } = &self.source;
        let cells = self.most_contracts() * layout.kept.len();
        cells * size_of::<String>()
            + usize::from(cells > 0) * layout.sides.len() * table.text_bytes()
    }

    /// All the contracts, and how they were read.
    pub(crate) fn read(self) -> Result<ReadChain, BadChain> {
        let mut listings = Vec::with_capacity(self.most_contracts());
        let parts = self.go_through(|listing| listings.push(listing))?;
        let mut whole = part(listings, &parts.ruling, &parts.market, parts.kept_names());
        whole.notices = parts.notices;
        Ok(whole)
    }

    /// Reads the file through, and holds none of its contracts.
    pub(crate) fn into_parts(self) -> Result<ChainParts, BadChain> {
        self.go_through(drop)
    }

    /// Gives `receive` each contract that the request picks, and settles what only all of them show.
    fn go_through(self, mut receive: impl FnMut(Listing)) -> Result<ChainParts, BadChain> {
        let Self { mut source, scope, mut market, mut notices, .. } = self;
        let (mut contents, mut left_out) = (Contents::default(), LeftOut::default());
        notices.extend(source.read(|listing| {
            if scope.picks(&listing) {
                contents.add(&listing, &market);
                receive(listing);
            } else {
                left_out.add(listing);
            }
            Ok::<_, TableError>(())
        })?);
        let ruling = match scope.settle(&contents, &left_out, &mut market, &mut notices) {
            Ok(ruling) => ruling,
            Err(fault) => return Err(BadChain::Fields(fault.into(), notices)),
        };
        notices.extend(notices::of_titles(source.titles, &source.layout, &market));
        let (titles, calendar) = (source.titles, market.calendar);
        let is_closed = titles
            .valuation
            .is_some_and(|it| time_of_quotes(it, None, calendar) != calendar.on_its_clock(it));
        if is_closed
            && !scope.has_spots
            && market.spot.is_none()
            && market.spot_rule == SpotRule::Kept
        {
            market.spot_rule = SpotRule::GivesWay;
        }
        Ok(ChainParts { source, scope, contents, ruling, market: Arc::new(market), notices })
    }
}

impl ChainParts {
    /// The number of contracts.
    pub(crate) fn len(&self) -> usize {
        self.contents.count
    }

    /// Gives `receive` the contracts in order. A part ends only where every stock's day that has begun is
    /// over, so each contract is valued as it would be in the whole.
    pub(crate) fn for_each<E: From<TableError>>(
        mut self,
        mut receive: impl FnMut(ReadChain) -> Result<(), E>,
    ) -> Result<(), E> {
        let (kept, Self { source, scope, contents, ruling, market, .. }) =
            (self.kept_names(), &mut self);
        let (mut listings, mut count, mut end) = (Vec::new(), 0, 0);
        source.read(|listing| {
            if scope.picks(&listing) {
                (count, end) = (count + 1, contents.end_of(&listing, market).max(end));
                listings.push(listing);
                if count == contents.count || count >= end && listings.len() >= LEAST_PART {
                    receive(part(std::mem::take(&mut listings), ruling, market, kept.clone()))?;
                }
            }
            Ok::<_, E>(())
        })?;
        Ok(())
    }

    fn kept_names(&self) -> Vec<String> {
        self.source.layout.kept.iter().map(|column| column.name.clone()).collect()
    }
}

fn part(
    mut listings: Vec<Listing>,
    ruling: &Ruling,
    market: &Arc<ChainMarket>,
    kept: Vec<String>,
) -> ReadChain {
    listings.iter_mut().for_each(|listing| ruling.apply(listing));
    ReadChain { chain: Chain::new(market.clone(), listings), kept, notices: Vec::new() }
}
