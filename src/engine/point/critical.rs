//! The spot at which exercise starts to pay, found from the point engine's values at other spots.
//!
//! The time value is convex in the spot. So each tangent bounds it from below, which can show that it never
//! reaches 0; and its shape at a spot where the option is held says how far off it does. The search walks in
//! from the strike, and so finds the nearer of two boundaries.

use super::goal::Goal;
use super::option::PointOption;
use super::queue::GridQueue;
use super::solution::{PointSolution, coarse_value};
use crate::engine::{ContinuationValue, Reason, promise};
use crate::error::Error;
use crate::model::Accuracy;

/// After the coarsest grid, the price's tolerance in each further walk, as a share of the time value.
const PRECISIONS: [f64; 3] = [0.03, 0.003, 0.0003];
/// A tolerance under this would take the finest grids.
const LEAST_TOLERANCE: f64 = 1e-7;
/// The share of its time value by which the coarsest grid may be off, and the least such amount.
const COARSE_ERROR: f64 = 0.1;
const LEAST_COARSE_ERROR: f64 = 1e-6;
/// A step goes this share of the way to the boundary, so that it seldom passes it.
const STRIDE: f64 = 0.7;
/// An extrapolation is never taken to be closer than this share of its length.
const LEAST_UNSTEADINESS: f64 = 0.03;
/// The most solves of one walk. It takes about four on the coarsest grid, and then one or two.
const MOST_STEPS: usize = 12;

/// Where exercise starts, with a strike of 1.
#[derive(Debug, Clone, Copy)]
pub(crate) struct CriticalSpot {
    pub(crate) spot: f64,
    /// The estimate of its error, as a multiple of the tolerance.
    pub(crate) excess: f64,
}

/// The time value at one *depth*, which is how far the option is in the money, and its derivatives in that.
#[derive(Debug, Clone, Copy)]
struct Sounding {
    depth: f64,
    value: f64,
    slope: f64,
    curvature: f64,
    /// The estimates of the errors in the first two.
    errors: [f64; 2],
    /// How far the boundary that it points to has moved since the sounding before, for each unit of that one's
    /// distance from it, and less as it has come closer.
    unsteadiness: f64,
}

/// How far a boundary lies beyond a sounding.
struct Reach {
    distance: f64,
    /// The error of extrapolating so far, and that which the sounding's own errors make.
    extrapolation: f64,
    noise: f64,
}

struct BoundarySearch<'a, F> {
    option_at: F,
    queue: &'a GridQueue,
    /// The greatest depth that is of interest.
    deepest: f64,
    /// The power by which the time value leaves 0: 1 at a last chance to exercise, and else 2.
    order: f64,
}

impl CriticalSpot {
    /// The first spot that calls for exercise on the way from the strike to the `farthest`, if any does.
    /// `option_at` gives the option at a spot, and may be exercised there.
    pub(crate) async fn find(
        option_at: impl Fn(f64) -> PointOption,
        farthest: f64,
        queue: &GridQueue,
    ) -> Result<Option<Self>, Error> {
        let option = option_at(1.0);
        let (expiry, slope) = (option.expiry(), option.slope);
        let is_last_chance =
            expiry.due_dividend > 0.0 || !expiry.exercise.is_open_from(expiry.time);
        let search = BoundarySearch {
            option_at: |depth: f64| option_at(1.0 + slope * depth),
            queue,
            deepest: slope * (farthest - 1.0),
            order: if is_last_chance { 1.0 } else { 2.0 },
        };
        // Exercise that could as well be a moment later pays only where it earns a carry.
        let dividend_yield = expiry.rate - expiry.growth();
        let earns =
            [1.0, farthest].iter().any(|spot| slope * (dividend_yield * spot - expiry.rate) > 0.0);
        if search.deepest <= 0.0 || !(is_last_chance || earns) {
            return Ok(None);
        }
        let mut last = search.walk(None, None).await?;
        for precision in PRECISIONS {
            let Some(Sounding { value, .. }) = last else { break };
            let price = (precision * value).max(LEAST_TOLERANCE);
            last = search
                .walk(last, Some(Goal { price, ..Goal::new(Accuracy::Standard).without_greeks() }))
                .await?;
            if last.is_some_and(|it| it.reach(search.order).excess() <= 1.0) {
                break;
            }
        }
        Ok(last.and_then(|last| {
            let reach = last.reach(search.order);
            let depth = last.depth + reach.distance;
            (depth <= search.deepest)
                .then(|| Self { spot: 1.0 + slope * depth, excess: reach.excess() })
        }))
    }
}

impl<F: Fn(f64) -> PointOption> BoundarySearch<'_, F> {
    /// Walks on from the depth of an `earlier` sounding, or from the strike, until
    /// solves to this `goal` can place the boundary no better. It gives the last
    /// sounding before the boundary, unless there is none. With no goal it takes the coarsest grid.
    async fn walk(
        &self,
        earlier: Option<Sounding>,
        goal: Option<Goal>,
    ) -> Result<Option<Sounding>, Error> {
        let mut depth = earlier.map_or(0.0, |it| it.depth);
        // The deepest sounding at which the time value still falls, the shallowest at which it rises, and the
        // least depth at which the option is exercised.
        let (mut falling, mut rising, mut exercised) = (None::<Sounding>, None::<Sounding>, None);
        for _ in 0..MOST_STEPS {
            match self.sound(depth, goal).await? {
                Some(sounding) if sounding.slope < 0.0 => {
                    falling = Some(sounding.after(falling.or(earlier), self.order))
                }
                Some(sounding) => rising = Some(sounding),
                None => exercised = Some(depth),
            }
            let Some(near) = falling else {
                // At the strike the option is held, and its time value falls.
                depth *= STRIDE;
                continue;
            };
            let (least, end) = near.lower_bound(rising, self.deepest);
            if exercised.is_none() && least > near.errors[0] + rising.map_or(0.0, |it| it.errors[0])
            {
                return Ok(None);
            }
            let reach = near.reach(self.order);
            if reach.extrapolation <= reach.noise.max(0.5 * promise::GRID.boundary())
                || near.depth == end
            {
                break;
            }
            depth = (near.depth + STRIDE * reach.distance).min(end);
            if let Some(exercised) = exercised.filter(|&exercised| exercised <= depth) {
                depth = 0.5 * (near.depth + exercised);
            }
        }
        Ok(falling)
    }

    /// `None` where the option is exercised.
    async fn sound(&self, depth: f64, goal: Option<Goal>) -> Result<Option<Sounding>, Error> {
        let option = (self.option_at)(depth);
        let slope = option.slope;
        let sounding = |value: ContinuationValue, errors| Sounding {
            depth,
            value: value.price - depth,
            slope: slope * value.delta - 1.0,
            curvature: value.gamma,
            errors,
            unsteadiness: 1.0,
        };
        let sounding = match goal {
            None => {
                let value = coarse_value(&option, self.queue)
                    .await
                    .ok_or_else(|| Reason::Diverged.of_point_engine())?;
                sounding(value, [COARSE_ERROR * (value.price - depth) + LEAST_COARSE_ERROR, 0.0])
            }
            Some(goal) => {
                let PointSolution { value, error_estimate, refined, .. } =
                    PointSolution::find(option, goal, self.queue).await.or_fail()?;
                sounding(value, [error_estimate, refined.map_or(0.0, |it| it.error.delta)])
            }
        };
        Ok(Some(sounding).filter(|it| it.value > 4.0 * f64::EPSILON))
    }
}

impl Reach {
    /// Its error, as a multiple of the tolerance.
    fn excess(&self) -> f64 {
        (self.extrapolation + self.noise) / promise::GRID.boundary()
    }
}

impl Sounding {
    /// The same, knowing the sounding `before` it.
    fn after(self, before: Option<Self>, order: f64) -> Self {
        let unsteadiness = |before: Self| {
            let [now, then] = [self, before].map(|it| it.reach(order).distance);
            let moved = (self.depth + now - before.depth - then).abs();
            if before.depth == self.depth {
                before.unsteadiness
            } else {
                moved / then * (now / then).min(1.0)
            }
        };
        Self { unsteadiness: before.map_or(1.0, unsteadiness), ..self }
    }

    /// The least that the time value can be up to the depth `limit`, by the tangents here and at a sounding
    /// where it is `rising`, and the depth at which it would be that.
    fn lower_bound(self, rising: Option<Self>, limit: f64) -> (f64, f64) {
        let crossing = |far: Self| {
            let gap = self.value - far.value + far.slope * (far.depth - self.depth);
            self.depth + (gap / (far.slope - self.slope)).max(0.0)
        };
        let depth = rising.map_or(limit, |far| crossing(far).min(far.depth).min(limit));
        (self.value + self.slope * (depth - self.depth), depth)
    }

    /// Halley's step for the root of the time value of this `order`, which is nearly straight.
    fn reach(self, order: f64) -> Reach {
        let newton = -order * self.value / self.slope;
        let bend = order * self.curvature * self.value / self.slope.powi(2) - (order - 1.0);
        let distance = newton / (1.0 - 0.5 * bend.clamp(-1.0, 1.0));
        Reach {
            distance,
            // Either measure may be small by chance, but seldom both.
            extrapolation: distance
                * (0.5 * bend.abs().min(1.0).powf(1.5))
                    .max(self.unsteadiness)
                    .max(LEAST_UNSTEADINESS),
            noise: distance * (self.errors[0] / self.value + self.errors[1] / -self.slope),
        }
    }
}
