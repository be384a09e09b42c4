//! The exercise boundary's representation: the asymptotic approximation, corrected by the series.

use arrayvec::ArrayVec;

use super::asymptotic::Asymptotic;
use super::axes::{RateAxis, TimeAxis};
use super::crease::Crease;
use super::floor::Floor;
use super::market::VasicekMarket;
use super::series::{Series, SeriesPlace};
use super::tuning::form::Form;
use crate::math::lanes::Lanes;
use crate::model::Stock;

/// A few batches of nodes, which go through each step of a kernel together.
///
/// A node's way through the special functions is one chain of dependent instructions, too long for
/// a processor to overlap with the next node's. A processor does overlap the turns of a short loop
/// over several nodes.
pub(super) type Chunk<T> = ArrayVec<T, CHUNK>;
pub(super) const CHUNK: usize = 8;

/// Smaller gaps count as this one, which keeps their logarithms finite.
pub(super) const LEAST_GAP: f64 = 1e-30;

/// The lowest gap for a year's option at `standard`.
const LOWEST_GAP: f64 = 3e-5;

/// The exercise boundary `b(τ, r)` of one market.
#[derive(Debug, Clone)]
pub(super) struct Boundary {
    pub(super) market: VasicekMarket,
    pub(super) form: Form,
    pub(super) floor: Floor,
    pub(super) series: Series,
    /// The smallest gap that the series resolves. Below it, the asymptotic approximation alone takes
    /// `b` to 0.
    lowest_gap: f64,
    plain_axis: RateAxis<f64>,
    crease: Option<Crease>,
}

/// All of the boundary at given times that does not depend on the series.
#[derive(Debug, Clone, Copy)]
pub(super) struct BoundaryFrame<L> {
    pub(super) time_coordinate: L,
    pub(super) floor: L,
    pub(super) asymptotic: Asymptotic<L>,
    pub(super) rate_axis: RateAxis<L>,
}

impl Boundary {
    /// Makes a boundary that resolves gaps small enough for a price error of `target`.
    pub(super) fn new(
        market: VasicekMarket,
        form: Form,
        floor: Floor,
        series: Series,
        target: f64,
    ) -> Self {
        // The error from below the lowest gap grows a little faster than that gap. It is larger for a
        // long option, and where a calm stock or a falling rate leaves much of the boundary that low.
        let Stock { volatility, correlation, .. } = market.stock;
        let calm =
            (volatility * volatility * (1.0 - correlation * correlation) / 0.1).clamp(0.03, 1.0);
        let falling = if market.rates.long_run_rate < 0.0 { 0.2 } else { 1.0 };
        let lowest_gap =
            LOWEST_GAP * (target / 1e-6).powf(0.7) * calm * falling / market.maturity.max(1.0);
        let plain_axis = RateAxis::plain(&form, lowest_gap);
        let crease = Crease::new(&market, &form);
        Self { market, form, floor, series, lowest_gap, plain_axis, crease }
    }

    #[inline(always)]
    pub(super) fn frame<L: Lanes>(&self, time_left: L) -> BoundaryFrame<L> {
        let root_time_left = time_left.sqrt();
        let time_coordinate = self.time_axis().coordinate(root_time_left);
        self.frame_above(time_left, time_coordinate, self.floor.at(root_time_left, time_coordinate))
    }

    /// The frame above a given floor.
    #[inline(always)]
    pub(super) fn frame_above<L: Lanes>(
        &self,
        time_left: L,
        time_coordinate: L,
        floor: L,
    ) -> BoundaryFrame<L> {
        let Self { market, form, .. } = self;
        let mut asymptotic = Asymptotic::without_dividends(market, form, time_left, floor);
        if market.stock.dividend_yield > 0.0 {
            asymptotic = asymptotic.with_payout(market, form, time_left, floor);
        }
        let mut crease = None;
        if let Some(given) = &self.crease {
            let [middle, above] = given.gaps(floor);
            crease = Some((given.weight, [asymptotic.carry(middle), asymptotic.carry(above)]));
        }
        let rate_axis = match &asymptotic.foot {
            Some(foot) => RateAxis::on_foot(form, foot, self.lowest_gap, crease),
            None => self.plain_axis.in_every_lane(floor),
        };
        BoundaryFrame { time_coordinate, floor, asymptotic, rate_axis }
    }

    #[inline(always)]
    pub(super) fn time_axis(&self) -> TimeAxis {
        self.floor.axis
    }
}

impl<L: Lanes> BoundaryFrame<L> {
    /// Locates a gap on the series' rate axis, and gives the approximate depth there.
    #[inline(always)]
    pub(super) fn place(&self, gap: L) -> SeriesPlace<L> {
        self.place_of_carry(self.carry(gap))
    }

    #[inline(always)]
    pub(super) fn place_of_carry(&self, carry: L) -> SeriesPlace<L> {
        let coordinate = self.rate_axis.coordinate(self.rate_axis.logarithm(carry));
        self.assemble(carry, coordinate, self.asymptotic.logarithm(carry))
    }

    /// Finds the [`Self::place`] of each of a chunk's gaps, one step at a time for all of them.
    #[inline(always)]
    pub(super) fn places(&self, gaps: &mut [L], places: &mut Chunk<SeriesPlace<L>>) {
        let (carries, mut coordinates, mut logarithms) = (gaps, Chunk::new(), Chunk::new());
        for gap in &mut *carries {
            *gap = self.carry(*gap);
        }
        for &carry in &*carries {
            coordinates.push(self.rate_axis.logarithm(carry));
        }
        for logarithm in &mut coordinates {
            *logarithm = self.rate_axis.coordinate(*logarithm);
        }
        for &carry in &*carries {
            logarithms.push(self.asymptotic.logarithm(carry));
        }
        for index in 0..carries.len() {
            places.push(self.assemble(carries[index], coordinates[index], logarithms[index]));
        }
    }

    #[inline(always)]
    fn carry(&self, gap: L) -> L {
        self.asymptotic.carry(gap.max(gap.constant(LEAST_GAP.max(L::TINY))))
    }

    #[inline(always)]
    fn assemble(&self, carry: L, coordinate: L, logarithm: L) -> SeriesPlace<L> {
        let depth = self.asymptotic.depth(logarithm);
        let Some(foot) = self.asymptotic.foot else {
            let fixed_depth = depth.constant(0.0);
            return SeriesPlace { coordinate, scaled_depth: depth, fixed_depth };
        };
        // Above the kink the series scales nearly all of the depth, so that it can reach any.
        let scaled = foot.midway * foot.play.times_plus(foot.turn, carry)
            / ((carry + foot.midway) * (carry + foot.turn));
        let of_foot = (foot.midway / carry + 1.0).ln();
        SeriesPlace { coordinate, scaled_depth: depth + scaled, fixed_depth: of_foot - scaled }
    }
}
