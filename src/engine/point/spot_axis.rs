//! The nodes along the spot, and the derivatives on them.
//!
//! At the point's time, the nodes are evenly spaced in `u`, where `X = exp(w sinh u)`. So they crowd
//! within the width `w` of the point, which is at `X = 1`. Those are their *origins*. Each dividend
//! lowers them all alike, and a node that it takes to 0 is *exhausted*.

use super::option::PointOption;
use super::time_axis::TimeGrid;
use crate::math::lanes::Lanes;

/// The axis ends this many standard deviations from the centre, where the density is 2e-5.
const REACH: f64 = 4.5;
/// Far out of the money it goes this much further than the strike, so that a small price keeps its
/// relative accuracy. Beyond the longest reach, a price is under 1e-14.
const PAST_THE_STRIKE: f64 = 2.5;
const LONGEST_REACH: f64 = 10.0;
/// `w`, in standard deviations.
const WIDTH: f64 = 1.25;
/// The length of a cell in `u`, at a density of 1.
const CELL: f64 = 0.15;
const LEAST_CELLS: usize = 3;
/// Keeps the square of a node finite, whatever the variance.
const LONGEST_LOG_REACH: f64 = 150.0;

/// The coarsest nodes. Finer ones cut each cell into equal parts of `u`.
#[derive(Debug, Clone, Copy)]
pub(super) struct SpotAxis {
    width: f64,
    /// In `u`. It is negative for a call, so that the first node is always deepest in the money.
    cell: f64,
    /// `sinh u` at either end.
    reaches: [f64; 2],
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
    pub(super) fn new(option: &PointOption, times: &TimeGrid, focus: f64, density: f64) -> Self {
        let (deviation, slope) = (option.deviation(), option.slope());
        let to_strike = slope * times.origin_of_strike.ln() / deviation;
        let (width, cell) = (WIDTH * focus * deviation.min(1.0), CELL / density);
        let reaches = [to_strike + PAST_THE_STRIKE, 0.0].map(|deviations| {
            (deviations.clamp(REACH, LONGEST_REACH) * deviation).min(LONGEST_LOG_REACH) / width
        });
        let mut axis = Self { width, cell: -slope * cell, reaches, cells: [0; 2] };
        axis.cells = axis.cells_within(1.0);
        axis
    }

    /// The cells before the centre and after it that the spot can reach in this `share` of the
    /// option's life.
    pub(super) fn cells_within(&self, share: f64) -> [usize; 2] {
        let cells =
            |reach: f64| (Lanes::asinh(reach * share.sqrt()) / self.cell.abs()).ceil() as usize;
        self.reaches.map(|reach| cells(reach).max(LEAST_CELLS))
    }

    /// The number of nodes, when each cell is cut into `parts`.
    pub(super) fn count(&self, parts: usize) -> usize {
        (self.cells[0] + self.cells[1]) * parts + 1
    }

    /// The index of `X = 1`, likewise.
    pub(super) fn centre(&self, parts: usize) -> usize {
        self.cells[0] * parts
    }

    pub(super) fn origins(&self, parts: usize) -> impl Iterator<Item = f64> {
        let (growth, centre) = ((self.cell / parts as f64).exp(), self.centre(parts));
        let mut power = growth.powi(-(centre as i32));
        (0..self.count(parts)).map(move |index| {
            let sinh = if index == centre { 0.0 } else { 0.5 * (power - power.recip()) };
            power *= growth;
            (self.width * sinh).exp()
        })
    }
}

/// Three-point differences in `X` itself. They are exact for a straight line, which is what the
/// value tends to on either side, and what it is wherever the option is exercised.
pub(super) fn weights(nodes: &[f64], volatility: f64) -> impl Iterator<Item = SpotWeights> {
    let inner = nodes.array_windows().map(move |&[before, node, after]| {
        if node == 0.0 {
            return SpotWeights { discounting: 1.0, ..SpotWeights::default() };
        }
        let (back, ahead) = ((node - before) / node, (after - node) / node);
        let scale = (back * ahead * (back + ahead)).recip();
        SpotWeights {
            diffusion: [ahead, back].map(|gap| volatility * volatility * gap * scale),
            convection: [-ahead * ahead * scale, back * back * scale],
            discounting: 1.0,
        }
    });
    let [first, last] = end_weights(nodes[0], nodes[nodes.len() - 1]);
    std::iter::once(first).chain(inner).chain([last])
}

/// At the low end the value is cash, and is discounted. At the high end it is stock, whose growth and
/// discount cancel.
pub(super) fn end_weights(first: f64, last: f64) -> [SpotWeights; 2] {
    [first <= last, last <= first]
        .map(|is_low| SpotWeights { discounting: f64::from(is_low), ..SpotWeights::default() })
}
