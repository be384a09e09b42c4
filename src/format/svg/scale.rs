//! This file makes axes with round ticks, and numbers short enough to label them.

use crate::model::limits::short;

/// An axis has about this many intervals, or fewer.
const MOST_INTERVALS: f64 = 8.0;
/// Labels have this many significant digits at most.
const DIGITS: usize = 6;
/// In a range narrower than this share of its size, [`DIGITS`] could not tell ticks apart.
const NARROWEST_SHARE: f64 = 1e-3;
/// The narrowest range is below the least strike, and far above where a tick's step would underflow.
const NARROWEST: f64 = 1e-150;

#[derive(Debug, Clone, Copy)]
pub(super) enum Unit {
    Years,
    Rate,
    Money,
}

impl Unit {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Years => "years",
            Self::Rate => "% a year",
            Self::Money => "currency of the strike",
        }
    }

    pub(super) fn write(self, value: f64) -> String {
        match self {
            Self::Rate => brief(100.0 * value) + "%",
            Self::Years | Self::Money => brief(value),
        }
    }
}

/// Formats `value` without the noise of binary arithmetic.
pub(super) fn brief(value: f64) -> String {
    let rounded = format!("{value:.*e}", DIGITS - 1).parse().unwrap_or(value);
    let text = if rounded.abs() < 1e7 { short(rounded + 0.0) } else { format!("{rounded:e}") };
    text.replace('-', "−")
}

/// An axis, which maps values to a range of pixels. Both of its ends are ticks.
#[derive(Debug)]
pub(super) struct Scale {
    step: f64,
    /// The lowest and highest tick, in steps.
    ends: [i64; 2],
    pixels: [f64; 2],
}

impl Scale {
    /// The scale that holds `values`, which are finite.
    pub(super) fn holding(values: impl Iterator<Item = f64>, pixels: [f64; 2]) -> Self {
        let extremes = values.map(|value| (value, value));
        let (mut low, mut high) =
            extremes.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((0.0, 0.1));
        let size = low.abs().max(high.abs());
        if size < NARROWEST {
            (low, high) = (0.0, 0.1);
        } else if high - low < NARROWEST_SHARE * size {
            (low, high) = (low - 0.05 * size, high + 0.05 * size);
        }
        let least_step = (high - low) / MOST_INTERVALS;
        let decade = 10f64.powf(least_step.log10().floor());
        let mut steps = [1.0, 2.0, 5.0].into_iter().map(|multiple| multiple * decade);
        let step = steps.find(|&step| step >= least_step).unwrap_or(10.0 * decade);
        // A value that is a tick but for rounding does not add a further interval.
        let ends = [(low / step + 1e-9).floor() as i64, (high / step - 1e-9).ceil() as i64];
        Self { step, ends, pixels }
    }

    pub(super) fn ticks(&self) -> impl Iterator<Item = f64> {
        (self.ends[0]..=self.ends[1]).map(|count| count as f64 * self.step)
    }

    pub(super) fn pixel(&self, value: f64) -> f64 {
        let ([first, last], [start, end]) = (self.ends.map(|count| count as f64), self.pixels);
        start + (end - start) * (value / self.step - first) / (last - first)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(values: [f64; 2], unit: Unit) -> Vec<String> {
        let scale = Scale::holding(values.into_iter(), [0.0, 1.0]);
        scale.ticks().map(|tick| unit.write(tick)).collect()
    }

    #[test]
    fn ticks_are_round_and_enclose_the_values() {
        assert_eq!(labels([43.2, 100.0], Unit::Money), ["40", "50", "60", "70", "80", "90", "100"]);
        assert_eq!(labels([-0.02, 0.07], Unit::Rate), ["−2%", "0%", "2%", "4%", "6%", "8%"]);
    }

    #[test]
    fn any_range_has_distinct_labels_and_holds_its_values() {
        let values = [0.0, 5e-324, 1e-100, -0.5, 0.05, 0.050000001, 0.0501, 1.0, 1e7, 1e100];
        for range in values.into_iter().flat_map(|a| values.map(|b| [a, b])) {
            let labels = labels(range, Unit::Money);
            assert!((3..=11).contains(&labels.len()), "{range:?}: {labels:?}");
            assert!(labels.windows(2).all(|pair| pair[0] != pair[1]), "{range:?}: {labels:?}");
            let scale = Scale::holding(range.into_iter(), [0.0, 1.0]);
            assert!(range.iter().all(|&value| (scale.pixel(value) - 0.5).abs() < 0.500001));
        }
    }
}
