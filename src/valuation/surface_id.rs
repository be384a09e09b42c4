//! A surface's id, which holds all of its parameters, and its key, which all of its strikes share.
//!
//! An id is URL-safe Base64 of a version, the parameters and a checksum. Clients keep ids, so
//! every later release must read this layout: a change takes a new version, beside this one.

use base64::Engine as _;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;

use crate::choice::Choice;
use crate::engine::Coverage;
use crate::error::FieldError;
use crate::model::lists::{coefficients, curve, dividends, volatility_curve};
use crate::model::{
    Accuracy, CoefficientRow, CurvePillar, Dividend, Engine, Exercise, ExerciseStyle, Maturity,
    Model, OptionType, Parameters, ParametersBuilder, UnderlyingType, VolatilityPillar,
};

/// An American option on a stock at one volatility, with a maturity, keeps the first version. Any other has
/// the second, which is the first with more at its end.
const FIRST_VERSION: u8 = 1;
const SECOND_VERSION: u8 = 2;
const CHECKSUM_BYTES: usize = 5;

/// A number is usually a short decimal, and is written as its digits and its decimal places.
const POWERS_OF_TEN: [f64; 10] = [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9];
/// In place of the decimal places, this says that the number's eight bytes follow.
const RAW_NUMBER: u64 = 15;

/// Checked parameters, with the id that stands for them.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Identified {
    pub(crate) id: String,
    /// The key of the core surface.
    pub(crate) key: SurfaceKey,
    pub(crate) parameters: Parameters,
}

/// What rows are grouped by, and the cache files a surface under. Options that share a surface have
/// equal keys.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct SurfaceKey {
    hash: [u8; 32],
    coverage: Coverage,
}

impl SurfaceKey {
    /// The key of the core surface of `unit`, which has a strike of 1.
    fn new(unit: &Parameters) -> Self {
        Self { hash: blake3::hash(&encode(unit)).into(), coverage: Coverage::Core }
    }

    /// The key of the same option's surface over other rates.
    pub(crate) fn covering(self, coverage: Coverage) -> Self {
        Self { coverage, ..self }
    }
}

impl Identified {
    pub(crate) fn new(parameters: Parameters) -> Self {
        Self::beside(parameters, None)
    }

    /// As [`Self::new`], but spared a hash if the option shares the surface of its `neighbour`.
    pub(crate) fn beside(parameters: Parameters, neighbour: Option<&Self>) -> Self {
        let unit = parameters.per_unit_strike();
        let shared = neighbour.filter(|other| other.parameters.per_unit_strike() == unit);
        let key = shared.map_or_else(|| SurfaceKey::new(&unit), |other| other.key);
        let mut bytes = encode(&parameters);
        bytes.extend(checksum(&bytes));
        Self { id: URL_SAFE_NO_PAD.encode(bytes), key, parameters }
    }

    /// Opens an id. Its parameters are checked like any others, since anyone can make a checksum.
    pub(crate) fn decode(id: &str) -> Result<Self, FieldError> {
        let fault = |message| FieldError::new("surface_id", message);
        let damaged = || fault("is damaged or cut short; copy it whole, or give the parameters");
        let bytes = URL_SAFE_NO_PAD.decode(id).map_err(|_| damaged())?;
        let checked = bytes.split_last_chunk().filter(|&(body, sum)| checksum(body) == *sum);
        let parameters = match checked.ok_or_else(damaged)?.0 {
            &[version @ (FIRST_VERSION | SECOND_VERSION), ref body @ ..] => {
                Decoder(body).parameters(version).ok_or_else(damaged)?
            }
            _ => return Err(fault("was made by a later release; give the parameters")),
        };
        Ok(Self { id: id.into(), key: SurfaceKey::new(&parameters.per_unit_strike()), parameters })
    }
}

fn checksum(bytes: &[u8]) -> [u8; CHECKSUM_BYTES] {
    let hash = blake3::hash(bytes);
    std::array::from_fn(|index| hash.as_bytes()[index])
}

/// A choice's number in an id. It is spelt out so that no reordering of an enum can change it.
trait Code: Choice {
    fn code(self) -> u64;
}

macro_rules! codes {
    ($($choice:ident { $($variant:ident = $code:literal),* })*) => {$(
        impl Code for $choice {
            fn code(self) -> u64 {
                match self {
                    $(Self::$variant => $code,)*
                }
            }
        }
    )*};
}

codes! {
    Model { Vasicek = 0, Cir = 1, HullWhite = 2, Tabulated = 3 }
    OptionType { Put = 0, Call = 1 }
    Accuracy { Fast = 0, Standard = 1, High = 2 }
    Engine { Auto = 0, Integral = 1, Pde = 2, Point = 3 }
    ExerciseStyle { American = 0, European = 1, Bermudan = 2 }
    UnderlyingType { Stock = 0, Future = 1 }
}

/// The body of an id. A surface's key is a hash of it too, so a parameter that was left out would
/// serve another option's surface: a new one must break the build here.
fn encode(parameters: &Parameters) -> Vec<u8> {
    let ParametersBuilder {
        model,
        option_type,
        strike,
        maturity,
        volatility,
        correlation,
        mean_reversion,
        long_run_rate,
        rate_volatility,
        curve,
        coefficients,
        dividend_yield,
        dividends,
        accuracy,
        engine,
        exercise_style,
        exercise_dates,
        exercise_from,
        underlying_type,
        volatility_curve,
    } = parameters.to_builder();
    let is_plain = parameters.contract.exercise == Exercise::American
        && !parameters.contract.is_perpetual()
        && !parameters.market.is_future()
        && volatility_curve.is_none();
    let mut encoder = Encoder(Vec::with_capacity(96));
    encoder.0.push(if is_plain { FIRST_VERSION } else { SECOND_VERSION });
    encoder.whole(model.unwrap_or_default().code());
    encoder.whole(option_type.unwrap_or_default().code());
    encoder.whole(accuracy.unwrap_or_default().code());
    encoder.whole(engine.unwrap_or_default().code());
    let always = [
        strike,
        maturity.and(Some(parameters.contract.maturity)),
        volatility.or(Some(0.0)),
        correlation,
        dividend_yield,
    ];
    let of_the_model = [mean_reversion, long_run_rate, rate_volatility];
    for number in always.into_iter().chain(of_the_model).flatten() {
        encoder.number(number);
    }
    encoder.list(dividends, |&Dividend { time, amount }| [time, amount]);
    encoder.list(curve, |&CurvePillar { time, zero_rate }| [time, zero_rate]);
    encoder
        .list(coefficients, |&CoefficientRow { rate, drift, diffusion }| [rate, drift, diffusion]);
    if !is_plain {
        encoder.whole(exercise_style.unwrap_or_default().code());
        encoder.whole(underlying_type.unwrap_or_default().code());
        encoder.list(exercise_dates.or(Some(Vec::from_iter(exercise_from))), |&time| [time]);
        encoder.list(
            volatility_curve.or(Some(Vec::new())),
            |&VolatilityPillar { time, volatility }| [time, volatility],
        );
    }
    encoder.0
}

struct Encoder(Vec<u8>);

impl Encoder {
    /// Seven bits a byte, the lowest first.
    fn whole(&mut self, mut value: u64) {
        while value >= 0x80 {
            self.0.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.0.push(value as u8);
    }

    /// From the lowest bit: four for the decimal places, one for the sign, and then the digits.
    fn number(&mut self, value: f64) {
        for (places, power) in (0..).zip(POWERS_OF_TEN) {
            let digits = (value.abs() * power + 0.5) as u64;
            if digits < 1 << 44 && digits as f64 / power == value.abs() {
                return self.whole(digits << 5 | u64::from(value < 0.0) << 4 | places);
            }
        }
        self.whole(RAW_NUMBER);
        self.0.extend(value.to_le_bytes());
    }

    fn list<T, const N: usize>(&mut self, entries: Option<Vec<T>>, numbers: fn(&T) -> [f64; N]) {
        if let Some(entries) = entries {
            self.whole(entries.len() as u64);
            entries.iter().flat_map(numbers).for_each(|number| self.number(number));
        }
    }
}

/// The inverse of [`encode`]. `None` means that the bytes are not its work.
struct Decoder<'a>(&'a [u8]);

impl Decoder<'_> {
    fn parameters(mut self, version: u8) -> Option<Parameters> {
        let model: Model = self.choice()?;
        let mut builder = ParametersBuilder::default()
            .model(model)
            .option_type(self.choice()?)
            .accuracy(self.choice()?)
            .engine(self.choice()?)
            .strike(self.number()?)
            .maturity(self.number()?)
            .volatility(self.number()?)
            .correlation(self.number()?)
            .dividend_yield(self.number()?);
        for (field, slot) in [
            ("mean_reversion", &mut builder.mean_reversion),
            ("long_run_rate", &mut builder.long_run_rate),
            ("rate_volatility", &mut builder.rate_volatility),
        ] {
            if model.uses(field) {
                *slot = Some(self.number()?);
            }
        }
        builder.dividends = Some(dividends(&self.list(2)?));
        if model.uses("curve") {
            builder.curve = Some(curve(&self.list(2)?));
        }
        if model.uses("coefficients") {
            builder.coefficients = Some(coefficients(&self.list(3)?));
        }
        if version == SECOND_VERSION {
            if builder.maturity == Some(Maturity::Years(f64::INFINITY)) {
                builder = builder.perpetual();
            }

            builder = builder.exercise_style(self.choice()?).underlying_type(self.choice()?);
            match (builder.exercise_style, self.list(1)?) {
                (Some(ExerciseStyle::Bermudan), times) => builder.exercise_dates = Some(times),
                (_, times) => builder.exercise_from = times.first().copied(),
            }
            builder.volatility_curve =
                Some(volatility_curve(&self.list(2)?)).filter(|it| !it.is_empty());
            builder.volatility.take_if(|_| builder.volatility_curve.is_some());
        }
        builder.build().ok().filter(|_| self.0.is_empty())
    }

    fn whole(&mut self) -> Option<u64> {
        let mut value = 0;
        for shift in (0..56).step_by(7) {
            let byte = *self.0.split_off_first()?;
            value |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Some(value);
            }
        }
        None
    }

    fn choice<C: Code>(&mut self) -> Option<C> {
        let code = self.whole()?;
        C::ALL.iter().copied().find(|choice| choice.code() == code)
    }

    fn number(&mut self) -> Option<f64> {
        let bits = self.whole()?;
        if bits == RAW_NUMBER {
            return Some(f64::from_le_bytes(self.0.split_off(..8)?.try_into().ok()?));
        }
        let size = (bits >> 5) as f64 / POWERS_OF_TEN.get(bits as usize & 0xf)?;
        Some(if bits & 0x10 == 0 { size } else { -size })
    }

    fn list(&mut self, columns: u64) -> Option<Vec<f64>> {
        (0..self.whole()? * columns).map(|_| self.number()).collect()
    }
}
