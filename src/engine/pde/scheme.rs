//! The time value on one grid, and the operators and storage that [`step`](super::step) works on.

use super::claim::Claim;
use super::field::{Block, GridField};
use super::rate_operator::{Band, Factors, RateOperator};
use super::spot_operator::{SpotRow, spot_rows};
use crate::math::lanes::SINGLES;

/// The vectors of rows that the rate sweep works on together, to hide its latency.
pub(super) const TILE_VECTORS: usize = 2;
pub(super) const TILE_ROWS: usize = TILE_VECTORS * SINGLES;

/// The memory that the scheme takes for each node, with a copy of the time value at a dividend.
pub(super) const BYTES_A_NODE: usize = size_of::<Scratch>() / SINGLES + 2 * size_of::<f32>();

/// The time value on one grid, and what it takes to step it back in time.
#[derive(Debug)]
pub(super) struct Scheme {
    pub(super) time_value: GridField,
    /// Each block's working values, row by row, with a row of zeros beyond either end.
    pub(super) scratch: Vec<Scratch>,
    /// How far exercise lifted the row that was solved last, for each year.
    pub(super) lifts: Vec<Block>,
    /// A few rows on their way through the rate sweep, and the same rows transposed.
    pub(super) staged: Vec<Block>,
    pub(super) tile: Vec<[Block; TILE_VECTORS]>,
    /// The results of applying [`Self::rate_weights`] to the rows below, at and above the current one.
    pub(super) along_rates: [Vec<[Block; 2]>; 3],
    pub(super) spot_rows: Vec<SpotRow>,
    rate_operator: RateOperator,
    pub(super) rate_factors: Factors,
    /// Each block's weights for the rate's generator, and for the rate's part of the mixed derivative.
    pub(super) rate_weights: Vec<[Neighbours<Block>; 2]>,
    states: Vec<f64>,
    pub(super) rates: Vec<Block>,
    /// The rows in which exercise is possible: up to the strike's, or none.
    pub(super) constrained_rows: usize,
    /// The first row's source, without what the slope there adds.
    far_source: [f32; 2],
    dividend_yield: f64,
}

/// The weights of the states from two below to two above, but for the middle one.
type Neighbours<T> = [T; 4];
pub(super) const NEIGHBOURS: Neighbours<usize> = [0, 1, 3, 4];

/// What a block of nodes keeps besides its time value.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Scratch {
    /// The last step's change.
    pub(super) change: Block,
    /// The mixed derivative's term before the last step.
    pub(super) mixed: Block,
    /// Between steps, what early exercise adds a year: the constraint's Lagrange multiplier. Within
    /// a step, the spot sweep's right-hand side after elimination.
    pub(super) multiplier: Block,
    pub(super) inverse_pivot: Block,
}

impl Scheme {
    pub(super) fn new(
        claim: &Claim,
        signed_spots: &[f64],
        states: &[f64],
        damped_drift: f64,
    ) -> Self {
        let stock = claim.parameters.stock();
        let blocks = states.len().div_ceil(SINGLES);
        let mut rate_operator = RateOperator::new(claim.law(), states);
        if damped_drift > 0.0 {
            // The rows at the ends are one-sided and have no diffusion, so they can feed an
            // oscillation.
            (rate_operator.exposure[0], rate_operator.exposure[states.len() - 1]) =
                Default::default();
        }
        let diagonals = |bands: &[Band], scale: f64| {
            NEIGHBOURS.map(|k| Block::pack(bands.iter().map(|band| scale * band[k])))
        };
        let matrices = [
            diagonals(&rate_operator.generator, 1.0),
            diagonals(&rate_operator.exposure, stock.correlation * stock.volatility),
        ];
        let weights = |block| matrices.each_ref().map(|it| it.each_ref().map(|it| it[block]));
        let spot_rows = spot_rows(claim, signed_spots, damped_drift);
        let in_the_money = signed_spots.partition_point(|&signed_spot| signed_spot <= claim.sign());
        Self {
            time_value: GridField::new(signed_spots.len(), states.len()),
            scratch: vec![Scratch::default(); (signed_spots.len() + 2) * blocks],
            lifts: vec![Block::default(); blocks],
            staged: vec![Block::default(); TILE_ROWS * blocks],
            tile: vec![Default::default(); SINGLES * blocks],
            along_rates: [(); 3].map(|()| vec![Default::default(); blocks]),
            far_source: spot_rows[0].source,
            spot_rows,
            rate_weights: (0..blocks).map(weights).collect(),
            rate_operator,
            rate_factors: Factors::default(),
            states: states.to_vec(),
            rates: vec![Block::default(); blocks],
            constrained_rows: if claim.is_american { in_the_money } else { 0 },
            dividend_yield: stock.dividend_yield,
        }
    }

    /// Clears the scheme's history. After a jump, where exercise was optimal says nothing of where
    /// it will be.
    pub(super) fn forget_exercise(&mut self) {
        self.scratch.fill(Scratch::default());
    }

    /// Readies the operators for a step of this `length`. At its end the short rate exceeds the state
    /// by `shift`, and `far_growth` is `x ∂/∂x` of the time value in the first row, which has no stencil.
    pub(super) fn prepare(&mut self, length: f64, shift: f64, far_growth: f64) {
        for (rate, state) in self.rates.iter_mut().flat_map(|block| &mut block.0).zip(&self.states)
        {
            *rate = (state + shift) as f32;
        }
        let [constant, per_rate] = self.far_source;
        self.spot_rows[0].source =
            [constant - (self.dividend_yield * far_growth) as f32, per_rate + far_growth as f32];
        self.rate_operator.factorise(length, &mut self.rate_factors);
    }
}
