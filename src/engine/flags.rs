//! Flags for the fields of an answer that may be outside their tolerances.

use std::fmt;
use std::ops::BitOr;

/// The set of quantities that may be outside their tolerances at one point. It is a byte, so that a
/// quote allocates nothing until a warning is wanted.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct ToleranceFlags(u8);

impl ToleranceFlags {
    pub(crate) const NONE: Self = Self(0);
    pub(super) const PRICE: Self = Self(16);
    pub(super) const EUROPEAN_PRICE: Self = Self(32);
    pub(super) const DELTA: Self = Self(1);
    pub(super) const GAMMA: Self = Self(2);
    pub(super) const RATE_DELTA: Self = Self(4);
    pub(super) const BOUNDARY: Self = Self(8);

    const NAMED: [(Self, &str); 6] = [
        (Self::PRICE, "price"),
        (Self::EUROPEAN_PRICE, "european_price"),
        (Self::DELTA, "delta"),
        (Self::GAMMA, "gamma"),
        (Self::RATE_DELTA, "rate_delta"),
        (Self::BOUNDARY, "boundary"),
    ];

    /// Keeps these flags if `is_missed`, and otherwise clears them.
    pub(super) fn when(self, is_missed: bool) -> Self {
        if is_missed { self } else { Self::NONE }
    }

    /// The canonical names of the flagged fields.
    pub(super) fn fields(self) -> impl Iterator<Item = &'static str> {
        Self::NAMED.into_iter().filter(move |(flag, _)| self.0 & flag.0 != 0).map(|(_, name)| name)
    }
}

impl BitOr for ToleranceFlags {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// Lists the fields in words, as in "delta, gamma and boundary".
impl fmt::Display for ToleranceFlags {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.fields().collect::<Vec<_>>()[..] {
            [most @ .., last] if !most.is_empty() => {
                write!(formatter, "{} and {last}", most.join(", "))
            }
            few => formatter.write_str(&few.concat()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::ToleranceFlags;

    #[test]
    fn flags_are_named_in_one_order() {
        assert_eq!(
            (ToleranceFlags::GAMMA | ToleranceFlags::RATE_DELTA.when(false)).to_string(),
            "gamma"
        );
        let two = ToleranceFlags::BOUNDARY | ToleranceFlags::DELTA;
        assert_eq!(two.to_string(), "delta and boundary");
        assert_eq!((two | ToleranceFlags::GAMMA).to_string(), "delta, gamma and boundary");
    }
}
