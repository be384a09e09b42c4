//! What an engine is asked to solve, and the means that it is given.

use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::integral;
use crate::error::Error;
use crate::math::instruction_set::InstructionSet;
use crate::model::{Engine, Parameters, limits};

/// The rates that every surface covers, as far as its model allows them.
pub(super) const CORE_RATES: RangeInclusive<f64> = -0.05..=0.25;

/// Which short rates a surface must answer for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Coverage {
    Core,
    /// The core, and every rate below it.
    Below,
    /// The core, and every rate above it.
    Above,
}

/// Everything that determines a surface, and nothing else: equal problems share one.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Problem {
    /// With a strike of 1.
    pub(crate) parameters: Parameters,
    pub(crate) coverage: Coverage,
}

impl Problem {
    /// The problem to solve first, whatever the rate.
    pub(crate) fn new(parameters: &Parameters) -> Self {
        Self { parameters: parameters.per_unit_strike(), coverage: Coverage::Core }
    }

    /// The problem to solve for a rate that the first surface does not cover.
    pub(crate) fn widened(parameters: &Parameters, rate: f64) -> Self {
        let coverage = if rate < *CORE_RATES.start() { Coverage::Below } else { Coverage::Above };
        Self { coverage, ..Self::new(parameters) }
    }

    /// The rates that the surface must cover at every time.
    pub(crate) fn rate_band(&self) -> RangeInclusive<f64> {
        let (low, high) = match self.coverage {
            Coverage::Core => CORE_RATES.into_inner(),
            Coverage::Below => (limits::RATE.low, *CORE_RATES.end()),
            Coverage::Above => (*CORE_RATES.start(), limits::RATE.high),
        };
        let (least, most) = self.parameters.rates.quotable_rates().into_inner();
        low.clamp(least, most)..=high.clamp(least, most)
    }

    /// Whether a solve is expected to take milliseconds, and not the PDE engine's tens of them.
    pub(crate) fn is_quick(&self) -> bool {
        self.parameters.engine != Engine::Pde && integral::obstacle(&self.parameters).is_none()
    }
}

/// A request to stop work that nobody waits for. Clones share it.
#[derive(Debug, Clone, Default)]
pub(crate) struct Cancel(Arc<AtomicBool>);

impl Cancel {
    pub(crate) fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Long loops call this every few milliseconds.
    pub(crate) fn check(&self) -> Result<(), Error> {
        if self.0.load(Ordering::Relaxed) { Err(Error::Cancelled) } else { Ok(()) }
    }
}

/// How a solve runs. Nothing here changes an answer beyond rounding.
#[derive(Debug, Clone)]
pub(crate) struct Context {
    pub(crate) instruction_set: InstructionSet,
    pub(crate) cancel: Cancel,
}

impl Default for Context {
    fn default() -> Self {
        Self { instruction_set: InstructionSet::best(), cancel: Cancel::default() }
    }
}
