//! The quadratic program that finds the weights of all the slices at once.
//!
//! Its unknowns are each slice's *bare prices*: those that it would have at its anchors if the kernel had no
//! variance. They are 0 at both ends and straight in between, and a weight is their change of slope. So the
//! weights sum to 1 and give the forward price by construction, and every row has only a few entries.

use clarabel::algebra::CscMatrix;
use clarabel::solver::{
    DefaultInfo, DefaultSettings, DefaultSolver, IPSolver, SolverStatus, SupportedConeT,
};

use super::carry::black_price;
use super::slice::{KERNEL_SHARE, SmileSlice};
use crate::engine::Context;
use crate::error::Error;
use crate::market::statistics::median;

/// Within this share of its half-spread from the mid, a price costs next to nothing. The rest of the band is
/// left for the errors of the volatilities.
const FREE_SHARE: f64 = 0.99;
/// The weight of the square of that distance, which draws a price towards the mid.
const CENTRING: f64 = 0.001;
/// An anchor that adds less than this share of a quote's half-spread is left out of its row.
const NEGLIGIBLE: f64 = 1e-5;
/// An unknown counts in this share of its slice's deviation, so that all are of like size.
const UNIT: f64 = 0.01;
/// The solver's memory for each entry of the program, with what its factors fill in.
const BYTES_AN_ENTRY: usize = 400;

/// A quote's prices, from `mid − half_spread` to `mid + half_spread`.
#[derive(Debug, Clone, Copy)]
pub(super) struct PriceBand {
    pub(super) moneyness: f64,
    pub(super) mid: f64,
    pub(super) half_spread: f64,
}

/// A constant, plus unknowns by their indices times their coefficients.
#[derive(Debug, Clone, Default)]
struct Linear {
    constant: f64,
    terms: Vec<(usize, f64)>,
}

impl Linear {
    fn of(terms: impl IntoIterator<Item = (usize, f64)>, constant: f64) -> Self {
        Self { constant, terms: terms.into_iter().collect() }
    }

    fn plus(mut self, factor: f64, other: &Self) -> Self {
        self.constant += factor * other.constant;
        self.terms
            .extend(other.terms.iter().map(|&(index, coefficient)| (index, factor * coefficient)));
        self
    }

    fn at(&self, unknowns: &[f64]) -> f64 {
        self.constant
            + self
                .terms
                .iter()
                .map(|&(index, coefficient)| coefficient * unknowns[index])
                .sum::<f64>()
    }
}

/// One slice, whose inner anchors have the unknowns from `first` on.
struct BarePrices<'a> {
    slice: &'a SmileSlice,
    first: usize,
}

impl BarePrices<'_> {
    fn unit(&self) -> f64 {
        UNIT * self.slice.variance.sqrt()
    }

    fn at_anchor(&self, index: usize) -> Linear {
        let is_inner = (1..self.slice.anchors.len() - 1).contains(&index);
        Linear::of(is_inner.then(|| (self.first + index - 1, self.unit())), 0.0)
    }

    /// At a `moneyness` between the ends.
    fn at(&self, moneyness: f64) -> Linear {
        let anchors = &self.slice.anchors;
        let next =
            anchors.partition_point(|&anchor| anchor <= moneyness).clamp(1, anchors.len() - 1);
        let share = (moneyness - anchors[next - 1]) / (anchors[next] - anchors[next - 1]);
        Linear::default()
            .plus(1.0 - share, &self.at_anchor(next - 1))
            .plus(share, &self.at_anchor(next))
    }

    /// At the money the price turns from a put's to a call's, which takes 1 off its slope.
    fn weight(&self, index: usize) -> Linear {
        let anchors = &self.slice.anchors;
        let neighbours =
            [index.checked_sub(1), Some(index + 1).filter(|&next| next < anchors.len())];
        neighbours.into_iter().flatten().fold(
            Linear::of([], f64::from(anchors[index] == 1.0)),
            |sum, other| {
                let inverse = 1.0 / (anchors[other] - anchors[index]).abs();
                sum.plus(inverse, &self.at_anchor(other)).plus(-inverse, &self.at_anchor(index))
            },
        )
    }

    /// How many half-spreads the price lies above the mid: the bare price, and the time value that the kernel
    /// gives the anchors nearby.
    fn miss(&self, PriceBand { moneyness, mid, half_spread }: PriceBand) -> Linear {
        let mut miss =
            Linear::of([], -mid / half_spread).plus(1.0 / half_spread, &self.at(moneyness));
        for (index, &anchor) in self.slice.anchors.iter().enumerate() {
            let share = black_price(
                moneyness < anchor,
                anchor,
                moneyness,
                KERNEL_SHARE * self.slice.variance,
            ) / half_spread;
            if share > NEGLIGIBLE {
                miss = miss.plus(share, &self.weight(index));
            }
        }
        miss
    }
}

#[derive(Default)]
struct Program {
    /// For each unknown, the cost of its square and its own.
    costs: Vec<[f64; 2]>,
    zero: Vec<Linear>,
    nonnegative: Vec<Linear>,
}

impl Program {
    /// Makes a `miss` cost its square within the band, and its size times `width` beyond.
    fn charge(&mut self, miss: Linear, width: f64) {
        let [within, above, below] = [0, 1, 2].map(|offset| self.costs.len() + offset);
        self.costs.extend([[CENTRING, 0.0], [0.0, width], [0.0, width]]);
        self.zero
            .push(Linear::of([(within, -1.0), (above, -1.0), (below, 1.0)], 0.0).plus(1.0, &miss));
        self.nonnegative.extend([-1.0, 1.0].map(|sign| Linear::of([(within, sign)], FREE_SHARE)));
        self.nonnegative.extend([above, below].map(|excess| Linear::of([(excess, 1.0)], 0.0)));
    }

    /// The unknowns, and whether the solver reached its tolerance or nearly so.
    fn solve(&self, context: &Context) -> Result<(Vec<f64>, bool), Error> {
        let (rows, count) = (|| self.zero.iter().chain(&self.nonnegative), self.costs.len());
        let entries = rows()
            .enumerate()
            .flat_map(|(row, it)| it.terms.iter().map(move |&(index, value)| (row, index, -value)));
        let (at_rows, at_columns, values): (Vec<_>, Vec<_>, Vec<_>) = entries.collect();
        let constraints =
            CscMatrix::new_from_triplets(rows().count(), count, at_rows, at_columns, values);
        context.memory.check(constraints.nnz() * BYTES_AN_ENTRY)?;
        let (squares, own): (Vec<_>, Vec<_>) =
            self.costs.iter().map(|&[square, own]| (2.0 * square, own)).collect();
        let squares =
            CscMatrix::new(count, count, (0..=count).collect(), (0..count).collect(), squares);
        let bounds = Vec::from_iter(rows().map(|row| row.constant));
        let cones = [
            SupportedConeT::ZeroConeT(self.zero.len()),
            SupportedConeT::NonnegativeConeT(self.nonnegative.len()),
        ];
        let settings = DefaultSettings { verbose: false, ..DefaultSettings::default() };
        let mut solver =
            DefaultSolver::new(&squares, &own, &constraints, &bounds, &cones, settings)
                .expect("the program's sizes agree");
        let cancel = context.cancel.clone();
        solver.set_termination_callback(move |_: &DefaultInfo<f64>| cancel.check().is_err());
        solver.solve();
        context.cancel.check()?;
        Ok((
            solver.solution.x,
            matches!(solver.solution.status, SolverStatus::Solved | SolverStatus::AlmostSolved),
        ))
    }
}

/// The weights of `slices` that fit each one's `bands` best, and whether the solver got there.
pub(super) fn weights(
    slices: &[SmileSlice],
    bands: &[Vec<PriceBand>],
    context: &Context,
) -> Result<(Vec<Vec<f64>>, bool), Error> {
    let (mut program, mut all) = (Program::default(), Vec::<BarePrices>::new());
    let usual_spread = median(bands.iter().flatten().map(|band| band.half_spread)).unwrap_or(1.0);
    for (slice, bands) in slices.iter().zip(bands) {
        context.cancel.check()?;
        let own = BarePrices { slice, first: program.costs.len() };
        program.costs.resize(own.first + slice.anchors.len() - 2, [0.0; 2]);
        // No butterfly arbitrage.
        program.nonnegative.extend((0..slice.anchors.len()).map(|index| own.weight(index)));
        // No calendar arbitrage.
        for (index, earlier) in
            (1..slice.anchors.len() - 1).filter_map(|index| Some((index, all.last()?)))
        {
            let rise = own.at_anchor(index).plus(-1.0, &earlier.at(slice.anchors[index]));
            program.nonnegative.push(Linear::default().plus(1.0 / own.unit(), &rise));
        }
        // Outside its band a cent costs the same for every quote. However far off a stale one is, and however
        // tight its spread, it then pulls no harder than a neighbour.
        bands
            .iter()
            .for_each(|&band| program.charge(own.miss(band), band.half_spread / usual_spread));
        all.push(own);
    }
    let (unknowns, is_solved) = program.solve(context)?;
    let weights = |own: &BarePrices| {
        (0..own.slice.anchors.len()).map(|index| own.weight(index).at(&unknowns)).collect()
    };
    Ok((all.iter().map(weights).collect(), is_solved))
}
