//! Quadrature over the short rate at a later date, above the floor.
//!
//! In the rate's standardised shock `y`, the integrand is about `n(y) N(a y)`, where the steepness
//! `a` says how fast the boundary and the stock part. On that, the midpoint rule errs by
//! `exp(−2π² / (h² (1 + a²)))` and Gauss-Hermite by `(a² / (2 + a²))ⁿ`, which sizes the rules.
//!
//! Each lane has its own number `p` of *e-folds*: its relative error is to be about `exp(−p)`. The
//! lanes share only the number of nodes, which the most demanding sets. A *resolution* is a number
//! of nodes for each standard deviation.
//!
//! The two error formulas give the leading order. The factors of order 1 beside them are margins,
//! which the test in `premium.rs` holds to plain sums, and `benches/sweep.py` to the other engines.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use super::boundary::{BoundaryFrame, CHUNK, Chunk};
use super::market::ForwardLaw;
use super::series::{RateSeries, SeriesPlace};
use crate::math::lanes::Lanes;
use crate::math::quadrature::{MOST_NORMAL_NODES, normal_rule};

/// One node of the rule, in each lane.
#[derive(Clone, Copy)]
pub(super) struct RateNode<L> {
    /// The rate's distance from its mean, in standard deviations.
    pub(super) shock: L,
    pub(super) probability: L,
}

/// The rule for one batch of horizons.
#[derive(Clone, Copy)]
pub(super) struct RateRule<L> {
    /// How many standard deviations the mean lies above the floor.
    clearance: L,
    rate_sd: L,
    pub(super) nodes: usize,
    kind: RateNodes<L>,
}

#[derive(Clone, Copy)]
enum RateNodes<L> {
    /// The Gauss-Hermite rule, where the floor is out of reach.
    Hermite(&'static [(f64, f64)]),
    /// The midpoint rule in the offset of [`RateRule::ramp`], perhaps through a [`Concentration`].
    Midpoint { start: L, step: L, concentration: Option<Concentration<L>> },
}

/// A rate, as the midpoint rule reaches it.
struct Ramp<L> {
    /// The rate in standard deviations above the floor, and above the mean.
    height: L,
    shock: L,
    /// The derivative of either in the rule's variable.
    slope: L,
}

/// A map that concentrates the nodes where the stock crosses a steep boundary:
/// `centre + w asinh(sinh(ξ/w) / a)` has the slope `1/a` there and 1 far away, at the cost of a
/// number of nodes that grows as `ln a`.
#[derive(Clone, Copy)]
struct Concentration<L> {
    centre: L,
    /// The slope at the centre, `1/a`.
    crowding: L,
    width: L,
}

/// `w asinh(factor × sinh(x/w))` and its derivative.
#[inline(always)]
fn squeeze<L: Lanes>(x: L, factor: L, width: L) -> (L, L) {
    let growth = (x.abs() / width).exp();
    let decay = x.constant(1.0) / growth;
    let (sinh, cosh) = ((growth - decay) * factor * 0.5, (growth + decay) * factor * 0.5);
    let hypotenuse = sinh.times_plus(sinh, x.constant(1.0)).sqrt();
    let distance = (sinh + hypotenuse).ln() * width;
    (x.if_below(x.constant(0.0), -distance, distance), cosh / hypotenuse)
}

/// The parts of the premium's integrand that decide where a rule's nodes go.
pub(super) struct Integrand<'a, L> {
    pub(super) law: &'a ForwardLaw<L>,
    pub(super) frame: &'a BoundaryFrame<L>,
    pub(super) series: &'a RateSeries<L>,
    pub(super) log_spot: f64,
}

/// A chord of the boundary's distance above the stock, as a function of the ramp's offset.
#[derive(Clone, Copy)]
struct Chord<L> {
    offset: L,
    distance: L,
    slope: L,
}

impl<L: Lanes> RateRule<L> {
    /// The cheapest rule whose relative error is about `exp(−efolds)`.
    #[inline(always)]
    pub(super) fn new(integrand: &Integrand<'_, L>, efolds: L) -> Self {
        let Integrand { law, frame, .. } = *integrand;
        let (zero, one) = (efolds.constant(0.0), efolds.constant(1.0));
        let clearance = (law.rate_mean - frame.floor) / law.rate_sd;
        let rule =
            Self { clearance, rate_sd: law.rate_sd, nodes: 0, kind: RateNodes::Hermite(&[]) };
        // The floor needs fewer e-folds the less likely it is. A mean under the floor needs no more
        // than that anywhere.
        let at_floor = (efolds - clearance * clearance * 0.5).max(zero);
        let reach = (efolds * 2.0).sqrt();
        let (bend, efolds) = (at_floor / efolds, clearance.if_below(zero, at_floor, efolds));
        if efolds.greatest() <= 0.0 {
            return rule;
        }

        let chord = rule.chord(integrand, reach);
        let correlation = (law.tilt / law.conditional_sd).abs();
        let rarity = (chord.offset + 1.0).min(zero) / reach;
        let steepness = (chord.slope.abs() * (one - rarity * rarity).sqrt()).max(correlation);
        let for_kink = rule.kink_resolution(integrand, efolds);
        let for_hermite = if (reach * 0.9 - clearance).greatest() < 0.0 {
            // The boundary's own bend towards the floor counts as steepness too.
            let square = steepness * steepness + one * 2.0 / (clearance * clearance) + 1e-3;
            let nodes = efolds * 0.85 / (one * 2.0 / square + 1.0).ln() + 2.0;
            nodes.max(for_kink * for_kink * (PI * PI)).greatest()
        } else {
            f64::INFINITY
        };

        // The distance is concave, so under the chord's lower end the stock is further out of reach
        // than the chord says.
        let depth = (efolds * 2.0).sqrt();
        let out_of_reach =
            chord.offset - (chord.distance + depth).max(zero) / chord.slope.max(one * 1e-3);
        let start = (-clearance - depth * 0.85).max(-reach).max(out_of_reach);
        let end = (-clearance + 0.5).max(reach);
        let smooth = bend.sqrt() * 1.5 + 1.0;
        let (half, coarse_steepness) = (efolds * (0.5 / (PI * PI)), correlation.max(one));
        let resolution = (half * (smooth + steepness * steepness)).sqrt().max(for_kink);
        let plain_nodes = ((end - start) * resolution).greatest() + 1.0;
        if for_hermite <= plain_nodes.min(MOST_NORMAL_NODES as f64) {
            let nodes = for_hermite as usize;
            return Self { nodes, kind: RateNodes::Hermite(normal_rule(nodes)), ..rule };
        }

        // A concentration costs about `efolds` nodes, so it must save more.
        let coarse = (half * (smooth + coarse_steepness * coarse_steepness)).sqrt().max(for_kink);
        if plain_nodes < ((end - start) * coarse + efolds * 0.6).greatest() + 1.0 {
            return rule.midpoint(start, end, resolution, None);
        }
        let (centre, slope) = rule.crossing(integrand, chord, start, end);
        let steepness = (slope.max(steepness * 0.5) / coarse_steepness).max(one);
        let width = (efolds * 0.18 / coarse).max(one * 0.3);
        let (start, _) = squeeze(start - centre, steepness, width);
        let (end, _) = squeeze(end - centre, steepness, width);
        rule.midpoint(
            start,
            end,
            coarse,
            Some(Concentration { centre, crowding: one / steepness, width }),
        )
    }

    /// The height `λ N(λ) + n(λ)` at `λ = clearance + offset`.
    ///
    /// This map sends the floor to −∞, and makes the boundary's almost vertical rise there linear in
    /// `λ`. The shock is taken from the offset, because a calm rate's clearance can be a billion.
    #[inline(always)]
    fn ramp(&self, offset: L) -> Ramp<L> {
        let argument = self.clearance + offset;
        let (slope, bend) = argument.normal_cdf_pdf();
        let shock = offset + argument.times_plus(slope - 1.0, bend);
        Ramp { height: argument.times_plus(slope, bend), shock, slope }
    }

    #[inline(always)]
    fn midpoint(
        self,
        start: L,
        end: L,
        resolution: L,
        concentration: Option<Concentration<L>>,
    ) -> Self {
        const MOST_NODES: f64 = 400.0;
        let nodes = ((end - start) * resolution).greatest().min(MOST_NODES) as usize + 1;
        let step = (end - start) * (1.0 / nodes as f64);
        Self { nodes, kind: RateNodes::Midpoint { start, step, concentration }, ..self }
    }

    /// The chord low in the rate's range, where the boundary is steepest.
    #[inline(always)]
    fn chord(&self, integrand: &Integrand<'_, L>, reach: L) -> Chord<L> {
        let offset = (-self.clearance - 2.0).max(reach * -0.6);
        let (mut gaps, mut shocks, mut places) = (Chunk::new(), Chunk::new(), Chunk::new());
        for offset in [offset, offset + 1.0] {
            let Ramp { height, shock, .. } = self.ramp(offset);
            gaps.push(height * self.rate_sd);
            shocks.push(shock);
        }
        integrand.frame.places(&mut gaps, &mut places);
        let distance = integrand.distance(shocks[0], &places[0]);
        Chord { offset, distance, slope: integrand.distance(shocks[1], &places[1]) - distance }
    }

    /// The resolution that the kink of a yield's boundary needs.
    ///
    /// The kink has branch points at a distance `ω` from the real axis, so the midpoint rule errs by
    /// `exp(−2πω/h)` times the area that it cuts off, which is of order `ω²`.
    #[inline(always)]
    fn kink_resolution(&self, Integrand { law, frame, .. }: &Integrand<'_, L>, efolds: L) -> L {
        let zero = efolds.constant(0.0);
        let Some(foot) = frame.asymptotic.foot else { return zero };
        let height = (foot.dividends + foot.midway) / law.rate_sd;
        let (width, shock) = (foot.turn * 2.0 / law.rate_sd, height - self.clearance);
        let earnings = (frame.floor + foot.turn) / (frame.floor + foot.turn + foot.dividends);
        let area = earnings * width * width / (height * law.conditional_sd) * 0.05;
        let needed = efolds - shock * shock * 0.5 + area.min(zero + 1.0).max(zero + 1e-30).ln();
        // The ramp crowds the nodes close to the floor by about this much.
        let crowding = (height * 1.5).min(zero + 1.0);
        (needed * crowding / (width * TAU)).max(zero).min(zero + 6.0)
    }

    /// The ramp's offset at which the boundary first rises to the stock, and the steepness there.
    ///
    /// The distance between them is concave, so secants from below approach that crossing without
    /// passing it. Where there is none, they come to rest where the boundary has flattened.
    #[inline(always)]
    fn crossing(
        &self,
        integrand: &Integrand<'_, L>,
        mut chord: Chord<L>,
        start: L,
        end: L,
    ) -> (L, L) {
        let mut step = chord.step(start, end);
        for _ in 0..3 {
            let offset = chord.offset + step;
            let Ramp { height, shock, .. } = self.ramp(offset);
            let distance = integrand.distance(shock, &integrand.frame.place(height * self.rate_sd));
            chord = Chord { offset, distance, slope: (distance - chord.distance) / step };
            step = chord.step(start, end);
        }
        (chord.offset + step, chord.slope)
    }

    /// The nodes' indices, a chunk at a time.
    #[inline(always)]
    pub(super) fn chunks(&self) -> impl Iterator<Item = Range<usize>> + use<L> {
        let nodes = self.nodes;
        (0..nodes).step_by(CHUNK).map(move |first| first..nodes.min(first + CHUNK))
    }

    /// Fills two empty chunks with the nodes at these `indices`, and their places on the boundary.
    #[inline(always)]
    pub(super) fn fill(
        &self,
        frame: &BoundaryFrame<L>,
        indices: Range<usize>,
        nodes: &mut Chunk<RateNode<L>>,
        places: &mut Chunk<SeriesPlace<L>>,
    ) {
        let (any, mut gaps) = (self.clearance, Chunk::new());
        match &self.kind {
            RateNodes::Hermite(rule) => {
                for &(shock, weight) in &rule[indices] {
                    gaps.push((self.clearance + shock) * self.rate_sd);
                    let (shock, probability) = (any.constant(shock), any.constant(weight));
                    nodes.push(RateNode { shock, probability });
                }
            }
            RateNodes::Midpoint { start, step, concentration } => {
                // Each map carries a node's position on, and multiplies its weight by its slope.
                for index in indices {
                    let shock = step.times_plus(any.constant(index as f64 + 0.5), *start);
                    nodes.push(RateNode { shock, probability: *step });
                }
                if let Some(Concentration { centre, crowding, width }) = concentration {
                    for node in &mut *nodes {
                        let (offset, slope) = squeeze(node.shock, *crowding, *width);
                        *node = RateNode { shock: *centre + offset, probability: *step * slope };
                    }
                }
                for node in &mut *nodes {
                    let Ramp { height, shock, slope } = self.ramp(node.shock);
                    gaps.push(height * self.rate_sd);
                    *node = RateNode { shock, probability: node.probability * slope };
                }
                for node in &mut *nodes {
                    node.probability = node.probability * node.shock.normal_pdf();
                }
            }
        }
        frame.places(&mut gaps, places);
    }
}

impl<L: Lanes> Chord<L> {
    /// The move to the chord's root, within `start..end`. A flat chord stays where it is.
    #[inline(always)]
    fn step(&self, start: L, end: L) -> L {
        let Self { offset, distance, slope } = *self;
        let (flat, least) = (slope.constant(0.5), slope.constant(1e-5));
        let wanted = (-(distance + 1.0) / slope.max(flat)).max(start - offset).min(end - offset);
        let wanted = slope.if_below(flat, least, wanted.min(slope.constant(4.0)));
        // A step too short to measure the slope over would be all rounding error.
        wanted.abs().if_below(least, least, wanted)
    }
}

impl<L: Lanes> Integrand<'_, L> {
    /// How far the boundary lies above the stock's mean, in the stock's standard deviations.
    #[inline(always)]
    fn distance(&self, shock: L, place: &SeriesPlace<L>) -> L {
        let mean_log_spot = shock.times_plus(self.law.tilt, self.law.log_growth + self.log_spot);
        (self.series.log_boundary(place) - mean_log_spot) / self.law.conditional_sd
    }
}
