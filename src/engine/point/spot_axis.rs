//! The nodes along the spot, and the derivatives on them.
//!
//! A node is a multiple `X` of the frame's centre, so the point is at `X = 1`. The nodes are evenly
//! spaced in `u`, where `X + c = (1 + c) exp(w sinh u)`. They crowd within the width `w` of the
//! centre, and the displacement `c` lets them reach a spot of 0 where dividends can exhaust the stock.

use super::option::PointOption;
use super::time_axis::Timeline;

/// The axis ends this many standard deviations from the centre, where the density is 2e-5.
const REACH: f64 = 4.5;
/// Far out of the money it goes this much further than the strike, so that a small price keeps its
/// relative accuracy. Beyond the longest reach, a price is under 1e-14.
const PAST_THE_STRIKE: f64 = 2.5;
const LONGEST_REACH: f64 = 10.0;
/// `c`, as a share of the dividends to come.
const DISPLACEMENT: f64 = 0.5;
/// `w`, in standard deviations.
const WIDTH: f64 = 1.5;
/// The length of a cell in `u`, at a density of 1.
const CELL: f64 = 0.15;
/// Keeps the square of a node finite, whatever the variance.
const LONGEST_LOG_REACH: f64 = 150.0;

/// The coarsest nodes. Finer ones cut each cell into equal parts of `u`.
#[derive(Debug, Clone, Copy)]
pub(super) struct SpotAxis {
    displacement: f64,
    width: f64,
    /// In `u`. It is negative for a call, so that the first node is always deepest in the money.
    cell: f64,
    /// The cells before the centre, and after it.
    cells: [usize; 2],
}

/// The weights of a node's two neighbours, each taken less the node's own value.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct SpotWeights {
    /// Of `σ²/2 X² u_XX`.
    pub(super) diffusion: [f64; 2],
    /// Of `X u_X`.
    pub(super) convection: [f64; 2],
    /// Of `−z u`.
    pub(super) discounting: f64,
}

impl SpotAxis {
    /// See `Sizing` for `focus` and `density`.
    pub(super) fn new(option: &PointOption, timeline: &Timeline, focus: f64, density: f64) -> Self {
        let (deviation, slope) = (option.deviation(), option.slope());
        let to_strike = -slope * timeline.centre_at_expiry().ln() / deviation;
        let reach = |side: f64| {
            let past_the_strike = if side == slope { to_strike + PAST_THE_STRIKE } else { 0.0 };
            side * (past_the_strike.clamp(REACH, LONGEST_REACH) * deviation).min(LONGEST_LOG_REACH)
        };
        // A dividend takes the same from every spot, and so spreads their ratios to the centre.
        let paid_out = timeline.dividends_over_centre();
        let displacement = DISPLACEMENT * paid_out;
        let width = WIDTH * focus * deviation.min(1.0);
        let [lowest, highest] = [-1.0, 1.0].map(|side| {
            let node = (reach(side).exp() * (1.0 + paid_out) - paid_out).max(0.0);
            (((node + displacement) / (1.0 + displacement)).ln() / width).asinh().abs()
        });
        // The lowest node is exactly at its end, which may be a spot of 0.
        let below = (lowest * density / CELL).ceil().max(2.0);
        let cell = lowest / below;
        let (below, above) = (below as usize, (highest / cell).ceil() as usize);
        let cells = if slope < 0.0 { [below, above] } else { [above, below] };
        Self { displacement, width, cell: -slope * cell, cells }
    }

    /// The number of nodes, when each cell is cut into `parts`.
    pub(super) fn count(&self, parts: usize) -> usize {
        (self.cells[0] + self.cells[1]) * parts + 1
    }

    /// The index of `X = 1`, likewise.
    pub(super) fn centre(&self, parts: usize) -> usize {
        self.cells[0] * parts
    }

    pub(super) fn nodes(&self, parts: usize) -> impl Iterator<Item = f64> {
        let (growth, centre) = ((self.cell / parts as f64).exp(), self.centre(parts));
        let mut power = growth.powi(-(centre as i32));
        (0..self.count(parts)).map(move |index| {
            let sinh = if index == centre { 0.0 } else { 0.5 * (power - power.recip()) };
            power *= growth;
            ((1.0 + self.displacement) * (self.width * sinh).exp() - self.displacement).max(0.0)
        })
    }
}

/// Three-point differences in `X` itself. They are exact for a straight line, which is what the
/// value tends to on either side, and what it is wherever the option is exercised.
pub(super) fn weights(nodes: &[f64], volatility: f64) -> impl Iterator<Item = SpotWeights> {
    let inner = nodes.array_windows().map(move |&[before, node, after]| {
        let (back, ahead) = ((node - before) / node, (after - node) / node);
        let scale = (back * ahead * (back + ahead)).recip();
        SpotWeights {
            diffusion: [ahead, back].map(|gap| volatility * volatility * gap * scale),
            convection: [-ahead * ahead * scale, back * back * scale],
            discounting: 1.0,
        }
    });
    // At the low end the value is cash, and is discounted. At the high end it is stock, whose growth
    // and discount cancel.
    let end = |node: f64| SpotWeights { discounting: f64::from(node < 1.0), ..Default::default() };
    std::iter::once(end(nodes[0])).chain(inner).chain([end(nodes[nodes.len() - 1])])
}
