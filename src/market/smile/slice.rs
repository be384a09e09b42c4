//! One expiry's mixture of Black prices, and the mixtures of the times between and beyond the expiries.

use super::carry::black_price;
use crate::math::normal;

/// The kernel's share of the variance at the money, as the paper advises. At 0.4 it is too wide for an index's
/// calls, and at 0.1 the density has modes that no quote supports.
pub(super) const KERNEL_SHARE: f64 = 0.25;
/// A trace of a very wide law is mixed into every time's. It adds under 1e-10 to any price. Without it, the
/// volatility would fall to the kernel's where the anchors' weights run out.
const TAIL_WEIGHT: f64 = 1e-10;
const TAIL_VOLATILITY: f64 = 3.0;
/// The most by which a sum of weights or a price may break its bound: a hundred times the solver's tolerance.
const MOST_BREACH: f64 = 1e-6;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct SmileSlice {
    pub(crate) time: f64,
    /// About the variance at the money. It rises from slice to slice.
    pub(crate) variance: f64,
    /// The lowest and the highest moneyness that was quoted.
    pub(crate) quoted: [f64; 2],
    /// Rising.
    pub(crate) anchors: Vec<f64>,
    pub(crate) weights: Vec<f64>,
}

/// The law of the forward price at any one time.
pub(super) struct Mixture {
    /// The anchors, each with its weight.
    parts: Vec<(f64, f64)>,
    kernel: f64,
    /// The variance of the wide law.
    pub(super) tail: f64,
    pub(super) quoted: [f64; 2],
}

impl SmileSlice {
    fn parts(&self) -> impl Iterator<Item = (f64, f64)> {
        self.anchors.iter().copied().zip(self.weights.iter().copied())
    }

    /// A call's price if the kernel had no variance.
    fn bare_call(&self, moneyness: f64) -> f64 {
        self.parts().map(|(anchor, weight)| weight * (anchor - moneyness).max(0.0)).sum()
    }

    /// What is wrong with it, beside the `earlier` slice, if anything is.
    pub(super) fn fault(&self, earlier: Option<&Self>) -> Option<&'static str> {
        let is_near_one = |sum: f64| (sum - 1.0).abs() <= MOST_BREACH;
        let (time, variance) = earlier.map_or((0.0, 0.0), |it| (it.time, it.variance));
        // Between its own anchors this slice's bare call is straight, and the earlier one's is convex.
        let is_below = |earlier: &Self| {
            self.anchors.iter().any(|&at| self.bare_call(at) < earlier.bare_call(at) - MOST_BREACH)
        };
        let faults = [
            (
                self.time <= time || self.variance < variance || self.variance <= 0.0,
                "its time or its variance does not rise",
            ),
            (self.anchors.len() != self.weights.len(), "it has not one weight for each anchor"),
            (
                self.parts().any(|(anchor, weight)| anchor <= 0.0 || weight < 0.0),
                "it has butterfly arbitrage",
            ),
            (
                !is_near_one(self.weights.iter().sum()) || !is_near_one(self.bare_call(0.0)),
                "its weights do not give the forward price",
            ),
            (earlier.is_some_and(is_below), "it has calendar arbitrage"),
        ];
        faults.into_iter().find(|fault| fault.0).map(|fault| fault.1)
    }
}

impl Mixture {
    /// The mixture at a `time` above 0. As time passes its anchors only spread and its kernel only widens, so no
    /// price falls.
    pub(super) fn at(slices: &[SmileSlice], time: f64) -> Self {
        let (next, tail) =
            (slices.partition_point(|slice| slice.time < time), TAIL_VOLATILITY.powi(2) * time);
        match (next.checked_sub(1).map(|before| &slices[before]), slices.get(next)) {
            (Some(earlier), Some(later)) => Self::between(earlier, later, time, tail),
            // Before the first expiry its slice shrinks towards the forward price.
            (None, Some(first)) => {
                let share = time / first.time;
                let parts = first
                    .parts()
                    .map(|(anchor, weight)| (1.0 + share.sqrt() * (anchor - 1.0), weight));
                Self {
                    parts: parts.collect(),
                    kernel: KERNEL_SHARE * share * first.variance,
                    tail,
                    quoted: first.quoted,
                }
            }
            // After the last, all further variance is the kernel's.
            (Some(last), None) => {
                let kernel = last.variance * (KERNEL_SHARE + time / last.time - 1.0);
                Self { parts: last.parts().collect(), kernel, tail, quoted: last.quoted }
            }
            (None, None) => unreachable!("a smile has a slice"),
        }
    }

    /// The later slice has the share at which the variance at the money is about linear in time.
    fn between(earlier: &SmileSlice, later: &SmileSlice, time: f64, tail: f64) -> Self {
        let elapsed = (time - earlier.time) / (later.time - earlier.time);
        let variance = earlier.variance + elapsed * (later.variance - earlier.variance);
        // A price at the money goes as the deviation. This is `(own − first)/(second − first)` in those, with
        // the differences of squares divided out.
        let deviation =
            |of_anchors: f64| ((1.0 - KERNEL_SHARE) * of_anchors + KERNEL_SHARE * variance).sqrt();
        let [first, own, second] = [earlier.variance, variance, later.variance].map(deviation);
        let share = elapsed * (second + first) / (own + first);
        let weighted = |slice: &SmileSlice, share: f64| {
            Vec::from_iter(
                slice
                    .parts()
                    .map(|(anchor, weight)| (anchor, share * weight))
                    .filter(|part| part.1 > 0.0),
            )
        };
        Self {
            parts: [weighted(earlier, 1.0 - share), weighted(later, share)].concat(),
            kernel: KERNEL_SHARE * variance,
            tail,
            quoted: [0, 1]
                .map(|end| earlier.quoted[end] + share * (later.quoted[end] - earlier.quoted[end])),
        }
    }

    pub(super) fn price(&self, moneyness: f64) -> f64 {
        let price = |&(anchor, weight): &(f64, f64)| {
            weight * black_price(moneyness < 1.0, anchor, moneyness, self.kernel)
        };
        let tail = black_price(moneyness < 1.0, 1.0, moneyness, self.tail);
        (1.0 - TAIL_WEIGHT) * self.parts.iter().map(price).sum::<f64>() + TAIL_WEIGHT * tail
    }

    /// The density of the moneyness at which the stock ends.
    pub(super) fn density(&self, moneyness: f64) -> f64 {
        let deviation = self.kernel.sqrt();
        let density = |&(anchor, weight): &(f64, f64)| {
            weight * normal::pdf((moneyness / anchor).ln() / deviation + 0.5 * deviation)
        };
        self.parts.iter().map(density).sum::<f64>() / (moneyness * deviation)
    }
}
