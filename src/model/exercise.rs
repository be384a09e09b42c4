//! The times at which the holder may exercise before the expiry.

use std::sync::Arc;

use super::ExerciseStyle;

/// Times within this many years of each other, three thousandths of a second, are the same.
pub(crate) const SAME_TIME: f64 = 1e-10;

/// Every time here is from 0 up to the maturity. At the maturity any option may be exercised.
#[derive(Debug, Clone, PartialEq, Default)]
pub(crate) enum Exercise {
    #[default]
    American,
    /// At any time from this one on.
    Vesting(f64),
    /// At these rising times, of which there is one at least.
    Bermudan(Arc<[f64]>),
    European,
}

impl Exercise {
    /// What the terms come to for an option of this `maturity`. Times outside its life have no effect.
    pub(crate) fn new(
        style: ExerciseStyle,
        dates: &[f64],
        from: Option<f64>,
        maturity: f64,
    ) -> Self {
        match (style, from.filter(|&from| from > 0.0)) {
            (ExerciseStyle::American, None) => Self::American,
            (ExerciseStyle::American, Some(from)) if from < maturity => Self::Vesting(from),
            (ExerciseStyle::Bermudan, _) => {
                let within =
                    dates.iter().copied().filter(|date| (0.0..maturity - SAME_TIME).contains(date));
                let mut dates = Vec::from_iter(within);
                dates.sort_by(f64::total_cmp);
                dates.dedup();
                if dates.is_empty() { Self::European } else { Self::Bermudan(dates.into()) }
            }
            _ => Self::European,
        }
    }

    pub(crate) fn style(&self) -> ExerciseStyle {
        match self {
            Self::American | Self::Vesting(_) => ExerciseStyle::American,
            Self::Bermudan(_) => ExerciseStyle::Bermudan,
            Self::European => ExerciseStyle::European,
        }
    }

    /// The times at which the right begins, or is had for an instant.
    pub(crate) fn dates(&self) -> &[f64] {
        match self {
            Self::Vesting(from) => std::slice::from_ref(from),
            Self::Bermudan(dates) => dates,
            Self::American | Self::European => &[],
        }
    }

    /// Whether the holder may exercise at every time from `time` on.
    pub(crate) fn is_open_from(&self, time: f64) -> bool {
        matches!(*self, Self::Vesting(from) if from <= time + SAME_TIME) || *self == Self::American
    }

    /// Whether the holder may exercise at `time`.
    pub(crate) fn is_allowed_at(&self, time: f64) -> bool {
        self.is_open_from(time) || self.dates().iter().any(|date| (date - time).abs() <= SAME_TIME)
    }

    /// The same right, less any before `time`.
    pub(crate) fn deferred_to(&self, time: f64, maturity: f64) -> Self {
        let later =
            Vec::from_iter(self.dates().iter().copied().filter(|&date| date >= time - SAME_TIME));
        Self::new(self.style(), &later, later.first().copied().or(Some(time)), maturity)
    }
}
