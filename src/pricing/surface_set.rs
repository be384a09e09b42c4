//! Which surfaces an option needs, and which of them answers at a rate.
//!
//! The *core* surface covers the usual short rates, and often more. A rate outside its band needs a
//! *wider* surface, of which there is one for each side. Vega and its like need the *bumped*
//! surfaces around whichever of those covers the rate; or, where those are too large to keep, their
//! values at the points that are asked about.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock};

use super::greeks::{BumpedSurfaces, BumpedValues, Sensitivities};
use super::view::View;
use crate::engine::{Context, Coverage, Problem, Route, Surface};
use crate::error::Error;
use crate::lock::lock;
use crate::model::{Parameters, Point};

const UNSOLVED: &str = "callers solve what is missing before they read it";

/// What a caller is about to read.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Need {
    /// Anything that depends on no rate, such as a critical rate.
    Core,
    /// A quote or the boundary at this rate.
    At(f64),
    /// [`Sensitivities`] at this point, whose spot is for a strike of 1.
    BumpedAt(Point),
}

impl Need {
    pub(crate) fn bumped(parameters: &Parameters, point: Point) -> Self {
        Self::BumpedAt(Point { spot: point.spot / parameters.contract.strike, ..point })
    }
}

/// The next thing to solve.
#[derive(Debug, Clone)]
pub(crate) enum Missing {
    Surface(Coverage),
    /// The bumped surfaces around this one.
    Bumped(Coverage, Arc<dyn Surface>),
}

/// All that is solved for one option, at any strike.
///
/// It says what is [`Missing`], and its caller solves that: at once, with
/// [`SurfaceSet::solve_missing`], or on a pool. A solve that failed is kept too, and not repeated.
#[derive(Debug, Default)]
pub(crate) struct SurfaceSet {
    slots: Arc<[Slot; 3]>,
    /// The thread that solves holds this lock, so that the others wait for it and do not solve the same.
    solving: Mutex<()>,
}

#[derive(Debug, Default)]
struct Slot {
    surface: OnceLock<Result<Arc<dyn Surface>, Error>>,
    bumped: OnceLock<Result<Arc<BumpedSurfaces>, Error>>,
    /// What stands in for `bumped`, by the bits of each point.
    bumped_values: OnceLock<Box<Mutex<ByPoint>>>,
}

type ByPoint = HashMap<[u64; 3], BumpedValues>;

impl Slot {
    fn bumped_values(&self) -> MutexGuard<'_, ByPoint> {
        lock(self.bumped_values.get_or_init(Box::default))
    }

    fn lacks_bumped(&self, point: Point) -> bool {
        self.bumped.get().is_none() && !self.bumped_values().contains_key(&bits(point))
    }
}

fn bits(Point { time, rate, spot }: Point) -> [u64; 3] {
    [time, rate, spot].map(f64::to_bits)
}

impl SurfaceSet {
    pub(crate) fn with_core(core: Arc<dyn Surface>) -> Self {
        let core = Slot { surface: Ok(core).into(), ..Slot::default() };
        Self {
            slots: Arc::new([core, Slot::default(), Slot::default()]),
            solving: Mutex::default(),
        }
    }

    /// The same surfaces, for a caller who must never wait for a solve of another. A process that
    /// forks in the middle of one would leave its child waiting for ever.
    pub(crate) fn with_own_lock(&self) -> Self {
        Self { slots: self.slots.clone(), solving: Mutex::default() }
    }

    /// The next thing to solve for `need`, or `None` once that can be read or is known to fail.
    pub(crate) fn missing(&self, need: Need) -> Option<Missing> {
        let Some(core) = self.slot(Coverage::Core).surface.get() else {
            return Some(Missing::Surface(Coverage::Core));
        };
        let (Need::At(rate) | Need::BumpedAt(Point { rate, .. })) = need else { return None };
        let coverage = coverage_of(rate, core.as_deref().ok()?);
        let slot = self.slot(coverage);
        match (slot.surface.get(), need) {
            (None, _) => Some(Missing::Surface(coverage)),
            (Some(Ok(base)), Need::BumpedAt(point)) if slot.lacks_bumped(point) => {
                Some(Missing::Bumped(coverage, base.clone()))
            }
            _ => None,
        }
    }

    pub(crate) fn keep_surface(&self, coverage: Coverage, solved: Result<Arc<dyn Surface>, Error>) {
        self.slot(coverage).surface.get_or_init(|| solved);
    }

    pub(crate) fn keep_bumped(
        &self,
        coverage: Coverage,
        solved: Result<Arc<BumpedSurfaces>, Error>,
    ) {
        self.slot(coverage).bumped.get_or_init(|| solved);
    }

    /// Meets [`Need::BumpedAt`] at these `points` alone.
    pub(crate) fn keep_bumped_values(
        &self,
        coverage: Coverage,
        points: &[Point],
        values: Vec<BumpedValues>,
    ) {
        self.slot(coverage).bumped_values().extend(points.iter().copied().map(bits).zip(values));
    }

    /// Solves what `need` lacks on the calling thread. Threads that miss the same thing share one solve.
    ///
    /// A cancellation is the only error, and nothing of it is kept, since the set may outlive the call.
    /// Any other failure is met by whoever reads the set.
    pub(crate) fn solve_missing(
        &self,
        parameters: &Parameters,
        need: Need,
        context: &Context,
    ) -> Result<(), Error> {
        while self.missing(need).is_some() {
            let _solving = lock(&self.solving);
            context.cancel.check()?;
            match self.missing(need) {
                Some(Missing::Surface(coverage)) => {
                    let problem = Problem::new(parameters, coverage);
                    let solved = Route::to_surface(&problem).solve(&problem, context);
                    context.cancel.check()?;
                    self.keep_surface(coverage, solved.map(Arc::from));
                }
                Some(Missing::Bumped(coverage, base)) => {
                    let problem = Problem::new(parameters, coverage);
                    let solved = BumpedSurfaces::solve(&problem, &*base, context);
                    context.cancel.check()?;
                    self.keep_bumped(coverage, solved.map(Arc::new));
                }
                None => {}
            }
        }
        Ok(())
    }

    /// The core surface, once any need has been met.
    pub(crate) fn core<'a>(&'a self, parameters: &'a Parameters) -> Result<View<'a>, Error> {
        Ok(View { parameters, surface: self.surface(Coverage::Core)? })
    }

    /// The surface that answers at `rate`, once [`Need::At`] has been met.
    pub(crate) fn covering<'a>(
        &'a self,
        parameters: &'a Parameters,
        rate: f64,
    ) -> Result<View<'a>, Error> {
        Ok(View { parameters, surface: self.surface(self.coverage(rate)?)? })
    }

    /// The further Greeks at a checked `point`, once [`Need::BumpedAt`] has been met.
    pub(crate) fn sensitivities(
        &self,
        parameters: &Parameters,
        point: Point,
    ) -> Result<Sensitivities, Error> {
        let base = self.covering(parameters, point.rate)?;
        let slot = self.slot(self.coverage(point.rate)?);
        let surfaces = slot.bumped.get().map(Result::as_ref).transpose().map_err(Error::clone)?;
        Sensitivities::new(base, point, |point| match surfaces {
            Some(surfaces) => surfaces.at(parameters, point),
            None => *slot.bumped_values().get(&bits(point)).expect(UNSOLVED),
        })
    }

    /// The surface that answers at `rate`, if it has been solved.
    pub(super) fn at_hand(&self, rate: f64) -> Option<&dyn Surface> {
        let solved = |coverage| self.slot(coverage).surface.get()?.as_deref().ok();
        let covering = solved(coverage_of(rate, solved(Coverage::Core)?))?;
        covering.rate_band().contains(&rate).then_some(covering)
    }

    /// Every surface that has been solved, the core first.
    pub(crate) fn solved(&self) -> impl Iterator<Item = &dyn Surface> {
        self.slots.iter().filter_map(|slot| slot.surface.get()?.as_deref().ok())
    }

    fn coverage(&self, rate: f64) -> Result<Coverage, Error> {
        Ok(coverage_of(rate, self.surface(Coverage::Core)?))
    }

    fn surface(&self, coverage: Coverage) -> Result<&dyn Surface, Error> {
        self.slot(coverage).surface.get().expect(UNSOLVED).as_deref().map_err(Error::clone)
    }

    fn slot(&self, coverage: Coverage) -> &Slot {
        &self.slots[coverage as usize]
    }
}

/// The one surface that answers at `rate`, for a caller that keeps none.
///
/// `problem` is widened in place where it must be, so that a like problem can start from there.
pub(super) fn solve_covering<E>(
    problem: &mut Problem,
    rate: f64,
    solve: impl Fn(&Problem) -> Result<Box<dyn Surface>, E>,
) -> Result<Box<dyn Surface>, E> {
    let first = solve(problem)?;
    match coverage_of(rate, &*first) {
        Coverage::Core => Ok(first),
        wider => {
            problem.coverage = wider;
            solve(problem)
        }
    }
}

fn coverage_of(rate: f64, core: &dyn Surface) -> Coverage {
    match core.rate_band() {
        band if rate < *band.start() => Coverage::Below,
        band if rate > *band.end() => Coverage::Above,
        _ => Coverage::Core,
    }
}
