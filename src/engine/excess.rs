//! By how much the estimates of an answer's errors exceed their tolerances.

use std::borrow::Cow;
use std::ops::BitOr;

use super::Warning;

/// A quantity of a quote that has a tolerance.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Promised {
    Price,
    EuropeanPrice,
    Delta,
    Gamma,
    Theta,
    RateDelta,
    Boundary,
}

/// Their canonical names, in the same order.
const FIELDS: [&str; 7] =
    ["price", "european_price", "delta", "gamma", "theta", "rate_delta", "boundary"];

/// The estimated error of each quantity that misses its tolerance, as a multiple of that. The others
/// have 0. These are plain numbers, so that a quote allocates nothing until a warning is wanted.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(crate) struct Excesses([f32; FIELDS.len()]);

impl Excesses {
    pub(crate) const NONE: Self = Self([0.0; _]);

    /// The error of `quantity` is this `multiple` of its tolerance, which may well be under 1.
    pub(super) fn of(quantity: Promised, multiple: f64) -> Self {
        let mut excesses = Self::NONE;
        if multiple > 1.0 {
            excesses.0[quantity as usize] = (multiple as f32).max(1_f32.next_up());
        }
        excesses
    }

    /// The engine cannot vouch for these `quantities`, nor tell how far off they are.
    pub(super) fn unmeasured<const N: usize>(quantities: [Promised; N]) -> Self {
        quantities.into_iter().fold(Self::NONE, |all, it| all | Self::of(it, f64::INFINITY))
    }

    /// Keeps these excesses if they apply, and otherwise clears them.
    pub(super) fn when(self, applies: bool) -> Self {
        if applies { self } else { Self::NONE }
    }

    /// The largest multiple, or 0 if nothing misses.
    pub(crate) fn worst(&self) -> f32 {
        self.0.into_iter().fold(0.0, f32::max)
    }

    /// Names every field that misses its tolerance, with the size of the miss.
    pub(crate) fn warning(&self) -> Option<Warning> {
        if *self == Self::NONE {
            return None;
        }
        Warning::of_excesses(FIELDS.into_iter().zip(self.0.map(f64::from)))
    }

    /// `warnings` and its own. If they have its code already, the two are merged.
    pub(crate) fn added_to(self, warnings: &[Warning]) -> Cow<'_, [Warning]> {
        let Some(own) = self.warning() else { return Cow::Borrowed(warnings) };
        let mut all = warnings.to_vec();
        Warning::merge(&mut all, Some(own));
        Cow::Owned(all)
    }
}

/// The worse of the two, for each quantity.
impl BitOr for Excesses {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(std::array::from_fn(|at| self.0[at].max(other.0[at])))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_misses_are_named_each_with_its_worst_size() {
        let delta = Excesses::of(Promised::Delta, 2.5) | Excesses::of(Promised::Delta, 1.5);
        let all =
            Excesses::unmeasured([Promised::Boundary]) | delta | Excesses::of(Promised::Price, 1.0);
        let warning = all.warning().unwrap();
        assert_eq!(warning.fields, ["delta", "boundary"]);
        assert!(warning.message.ends_with("delta by 2.5 times, boundary by an unknown amount"));
        assert_eq!(all.when(false).warning(), None);
    }
}
