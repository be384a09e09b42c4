//! Where a slice's anchors stand.

use super::slice::KERNEL_SHARE;

/// Within this many deviations of the money, anchors are one kernel's deviation apart. Beyond it the gap
/// grows with the distance. At 1.5 times that gap, a fifth of SPY's quotes fall outside their spreads.
const EVEN_DEVIATIONS: f64 = 3.0;
/// They reach this many deviations past the quotes.
const MARGIN: f64 = 2.0;
/// The two anchors that all slices share, unless one must reach further.
const ENDS: [f64; 2] = [0.02, 5.0];

/// The anchors of slices that have these variances at the money, and are quoted between these moneynesses.
/// Each list rises, has 1 in it, and has the same ends as the others.
pub(super) fn place(slices: &[(f64, [f64; 2])]) -> Vec<Vec<f64>> {
    let inner =
        Vec::from_iter(slices.iter().map(|&(variance, quoted)| inner(variance.sqrt(), quoted)));
    let widen =
        |[low, high]: [f64; 2], &anchor: &f64| [low.min(0.8 * anchor), high.max(1.25 * anchor)];
    let [lowest, highest] = inner.iter().flatten().fold(ENDS, widen);
    inner
        .iter()
        .map(|inner| [&[lowest], &inner[..], &[highest]].concat().into_iter().map(stored).collect())
        .collect()
}

fn inner(deviation: f64, [lowest, highest]: [f64; 2]) -> Vec<f64> {
    let side = |farthest: f64| {
        let reach = (farthest + MARGIN * deviation).max(EVEN_DEVIATIONS * deviation);
        let gap =
            move |distance: f64| KERNEL_SHARE.sqrt() * deviation.max(distance / EVEN_DEVIATIONS);
        let next = |&distance: &f64| (distance < reach).then(|| distance + gap(distance));
        Vec::from_iter(std::iter::successors(Some(0.0), next))
    };
    let below = side(-lowest.ln()).into_iter().skip(1).rev().map(|distance| -distance);
    below.chain(side(highest.ln())).map(f64::exp).collect()
}

/// `number` to the ten digits that a smile keeps. Its file is then short, and survives a reader that keeps fifteen.
pub(super) fn stored(number: f64) -> f64 {
    format!("{number:.9e}").parse().unwrap_or(number) + 0.0
}
