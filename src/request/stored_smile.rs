//! A smile as JSON, in which people keep it. A change to these structs is a new version.

use serde::{Deserialize, Serialize};

use super::date::WrittenDate;
use super::text::excerpt;
use crate::choice::Choice;
use crate::market::{Calendar, Carry, Smile, SmileSlice, TermRate};
use crate::model::Dividend;

const VERSION: u32 = 1;
/// The longest that is read: ten times that of an index with sixty expiries.
const MOST_BYTES: usize = 2 << 20;
const MOST_ANCHORS: usize = 1000;

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct StoredSmile {
    version: u32,
    root: Option<String>,
    valuation_date: Option<String>,
    calendar: String,
    futures: bool,
    spot: f64,
    correlation: f64,
    mean_reversion: f64,
    rate_volatility: f64,
    dividend_times: Vec<f64>,
    dividend_amounts: Vec<f64>,
    slices: Vec<StoredSlice>,
    /// A hash of all the rest. One wrong digit would otherwise give wrong prices in silence.
    checksum: String,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredSlice {
    time: f64,
    zero_rate: f64,
    dividend_yield: f64,
    variance: f64,
    quoted: [f64; 2],
    anchors: Vec<f64>,
    weights: Vec<f64>,
}

#[derive(Deserialize)]
struct Versioned {
    version: u32,
}

impl From<&Smile> for StoredSmile {
    fn from(Smile { root, valuation, calendar, is_of_futures, carry, slices }: &Smile) -> Self {
        let slice = |(index, slice): (usize, &SmileSlice)| {
            let SmileSlice { time, variance, quoted, anchors, weights } = slice.clone();
            let (zero_rate, dividend_yield) =
                (carry.zero_rates[index].rate, carry.yields[index].rate);
            StoredSlice { time, zero_rate, dividend_yield, variance, quoted, anchors, weights }
        };
        let (dividend_times, dividend_amounts) =
            carry.dividends.iter().map(|it| (it.time, it.amount)).unzip();
        let stored = Self {
            version: VERSION,
            root: root.clone(),
            valuation_date: valuation.map(|it| it.to_string()),
            calendar: calendar.name().into(),
            futures: *is_of_futures,
            spot: carry.spot,
            correlation: carry.correlation,
            mean_reversion: carry.mean_reversion,
            rate_volatility: carry.rate_volatility,
            dividend_times,
            dividend_amounts,
            slices: slices.iter().enumerate().map(slice).collect(),
            checksum: String::new(),
        };
        Self { checksum: stored.hash(), ..stored }
    }
}

impl StoredSmile {
    /// The smile in `json`. The error completes "`smile`: …".
    pub(crate) fn read(json: &str) -> Result<Smile, String> {
        if !json.starts_with('{') || json.len() > MOST_BYTES {
            let given = excerpt(json);
            return Err(format!(
                "got {given}, but it must be the object under parameters.smile in a smile's answer"
            ));
        }
        if let Ok(Versioned { version: version @ 2.. }) = serde_json::from_str(json) {
            return Err(format!(
                "is of version {version}, from a later release; this one reads version {VERSION}"
            ));
        }
        let stored = serde_json::from_str::<Self>(json)
            .map_err(|error| excerpt(&error.to_string()).into_owned());
        stored.and_then(Self::open).map_err(|fault| format!("is damaged: {fault}; fit it again"))
    }

    fn open(self) -> Result<Smile, String> {
        if self.version != VERSION || self.checksum != self.hash() {
            return Err("its numbers do not match its checksum".into());
        }
        let valuation = self
            .valuation_date
            .as_deref()
            .map(|text| WrittenDate::outside_table(text).ok()?.certain());
        let calendar = Calendar::ALL.iter().copied().find(|it| it.name() == self.calendar);
        let is_plain = self.root.as_ref().is_none_or(|root| !root.contains(char::is_control))
            && self.slices.iter().all(|slice| slice.anchors.len() <= MOST_ANCHORS);
        let (Some(calendar), None | Some(Some(_)), true) = (calendar, valuation, is_plain) else {
            return Err("its root, date, calendar or size is none that a fit gives".into());
        };
        let curve = |rate: fn(&StoredSlice) -> f64| {
            self.slices.iter().map(|it| TermRate { time: it.time, rate: rate(it) }).collect()
        };
        let dividends = self.dividend_times.iter().zip(&self.dividend_amounts);
        let carry = Carry {
            spot: self.spot,
            zero_rates: curve(|it| it.zero_rate),
            yields: curve(|it| it.dividend_yield),
            dividends: dividends.map(|(&time, &amount)| Dividend { time, amount }).collect(),
            correlation: self.correlation,
            mean_reversion: self.mean_reversion,
            rate_volatility: self.rate_volatility,
        };
        let slice = |StoredSlice { time, variance, quoted, anchors, weights, .. }| SmileSlice {
            time,
            variance,
            quoted,
            anchors,
            weights,
        };
        let slices = self.slices.into_iter().map(slice).collect();
        let smile = Smile {
            root: self.root,
            valuation: valuation.flatten(),
            calendar,
            is_of_futures: self.futures,
            carry,
            slices,
        };
        smile.check().map(|()| smile)
    }

    /// It is of the values, so that it survives any way of writing them.
    fn hash(&self) -> String {
        let mut hasher = blake3::Hasher::new();
        for text in [self.root.as_deref(), self.valuation_date.as_deref(), Some(&self.calendar)] {
            hasher.update(text.unwrap_or_default().as_bytes()).update(b"\n");
        }
        let mut add = |numbers: &[f64]| {
            hasher.update(&(numbers.len() as u64).to_le_bytes());
            numbers.iter().for_each(|number| _ = hasher.update(&(number + 0.0).to_le_bytes()));
        };
        add(&[
            self.futures.into(),
            self.spot,
            self.correlation,
            self.mean_reversion,
            self.rate_volatility,
        ]);
        add(&self.dividend_times);
        add(&self.dividend_amounts);
        for StoredSlice { time, zero_rate, dividend_yield, variance, quoted, anchors, weights } in
            &self.slices
        {
            [&[*time, *zero_rate, *dividend_yield, *variance][..], quoted, anchors, weights]
                .into_iter()
                .for_each(&mut add);
        }
        hasher.finalize().to_hex()[..16].into()
    }
}
