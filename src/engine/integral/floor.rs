//! The floor `c₀(τ)`: the rate below which even a worthless stock is not put.
//!
//! With the stock at 0, the holder chooses only when to collect the strike, and waits while rates
//! may yet turn negative. At the floor, waiting gains nothing on average:
//!
//! ```text
//! ∫₀^τ P(s) E[ r_s 1{r_s < c₀(τ − s)} ] ds = 0,   starting from r = c₀(τ).
//! ```

use faer::linalg::solvers::Solve;
use faer::{Col, Mat};

use super::axes::TimeAxis;
use super::market::Market;
use super::time_rule::TimeRule;
use crate::math::chebyshev::{self, Terms};
use crate::math::lanes::{Isa, Lanes};
use crate::math::quadrature::Panel;
use crate::model::gaussian::Decay;

/// `c₀ / (β√τ)` for a driftless rate close to expiry.
const DRIFTLESS: f64 = 0.63883;

/// `c₀ κθ / β²` for a rate that drifts up strongly.
const DRIFTING: f64 = 0.45;

/// The floor as its asymptotic form times the exponential of a series in time.
#[derive(Debug, Clone)]
pub(super) struct Floor {
    pub(super) axis: TimeAxis,
    rate_volatility: f64,
    /// `κθ`, the drift of a rate of 0.
    drift: f64,
    coefficients: Vec<f64>,
}

impl Floor {
    /// The floor under a boundary with so many terms in time. `None` if Newton's method breaks
    /// down.
    pub(super) fn solve<I: Isa>(isa: I, market: &Market, time_terms: usize) -> Option<Self> {
        const MOST_STEPS: usize = 40;
        let terms = (time_terms + 4).min(24);
        let mut floor = Self {
            axis: TimeAxis::new(market.maturity),
            rate_volatility: market.rates.rate_volatility,
            drift: market.rate_drift(0.0),
            coefficients: vec![0.0; terms],
        };
        let coordinates: Vec<_> =
            (0..terms).map(|node| TimeAxis::node(node as f64, terms)).collect();
        let times_left: Vec<_> = coordinates.iter().map(|&at| floor.axis.time_left(at)).collect();
        let mut basis = Mat::zeros(terms, terms);
        for (node, &coordinate) in coordinates.iter().enumerate() {
            let mut series = Terms::new(coordinate);
            basis.row_mut(node).iter_mut().for_each(|term| *term = series.next_term());
        }
        let guess = Col::from_fn(terms, |node| floor.first_guess(market, times_left[node]));
        floor.coefficients = basis.partial_piv_lu().solve(guess).iter().copied().collect();

        let mut jacobian = Mat::zeros(terms, terms);
        for _ in 0..MOST_STEPS {
            let residuals = Col::from_fn(terms, |node| {
                floor.residual(isa, market, times_left[node], jacobian.col_as_slice_mut(node))
            });
            let step = jacobian.transpose().partial_piv_lu().solve(residuals);
            let longest = (&basis * &step).norm_max();
            if !longest.is_finite() {
                return None;
            }
            let share = (0.3 / longest).min(1.0);
            floor.coefficients.iter_mut().zip(step.iter()).for_each(|(c, step)| *c -= share * step);
            // Convergence is quadratic, so this step left an error of about its square.
            if longest < 1e-4 {
                return Some(floor);
            }
        }
        None
    }

    #[inline(always)]
    pub(super) fn at<L: Lanes>(&self, root_time_left: L, coordinate: L) -> L {
        self.asymptote(root_time_left) * chebyshev::series(&self.coefficients, coordinate).exp()
    }

    pub(super) fn at_time(&self, time_left: f64) -> f64 {
        self.at(time_left.sqrt(), self.axis.coordinate(time_left.sqrt()))
    }

    pub(super) fn terms(&self) -> usize {
        self.coefficients.len()
    }

    /// Joins the limits of weak and of strong drift.
    #[inline(always)]
    fn asymptote<L: Lanes>(&self, root_time_left: L) -> L {
        let driftless = root_time_left * (DRIFTLESS * self.rate_volatility);
        if self.drift > 0.0 {
            let ceiling = DRIFTING * self.rate_volatility * self.rate_volatility / self.drift;
            driftless / (driftless * (1.0 / ceiling) + 1.0)
        } else {
            driftless - root_time_left * root_time_left * (0.5 * self.drift)
        }
    }

    /// The series' value to start from. The floor is above the rate at which the bond is at par.
    fn first_guess(&self, market: &Market, time_left: f64) -> f64 {
        let decay = Decay::new(market.rates.mean_reversion, time_left);
        let par_rate = market.rates.log_bond_price(&decay, 0.0) / decay.duration;
        let driftless = DRIFTLESS * self.rate_volatility * decay.duration.sqrt();
        let option_value = self.asymptote(decay.duration.sqrt()).min(driftless);
        let guess =
            par_rate.max(0.0) + option_value * option_value / (option_value + par_rate.max(0.0));
        (guess / self.asymptote(time_left.sqrt())).ln()
    }

    /// The horizon past which a rate that drifts up is out of the floor's reach.
    fn escape_time(&self, market: &Market) -> f64 {
        let duration = 50.0 * (self.rate_volatility / self.drift).powi(2);
        match market.rates.mean_reversion * duration {
            decayed if self.drift > 0.0 && decayed < 1.0 => {
                -(-decayed).ln_1p() / market.rates.mean_reversion
            }
            _ => f64::INFINITY,
        }
    }

    /// The equation's left side, and its derivative in each coefficient, both scaled to order 1.
    fn residual<I: Isa>(
        &self,
        isa: I,
        market: &Market,
        time_left: f64,
        gradient: &mut [f64],
    ) -> f64 {
        let coordinate = self.axis.coordinate(time_left.sqrt());
        let rate = self.at(time_left.sqrt(), coordinate);
        let span = time_left.min(self.escape_time(market));
        let drift_wins = (self.rate_volatility / market.rate_drift(rate)).powi(2);
        let onset = drift_wins.min(1.0 / market.rates.mean_reversion).max(1e-6 * span);
        let rule = TimeRule::new(0.0..span, time_left, onset);
        let panels = rule.panels() + self.terms() / 12;

        let (mut residual, mut rate_slope) = (0.0, 0.0);
        gradient.fill(0.0);
        isa.enter(
            #[inline(always)]
            || {
                for panel in 0..panels {
                    let nodes = rule.horizons(isa, Panel::part(panel, panels));
                    let law = market.forward_law(rate, nodes.horizon);
                    let root_time_left = nodes.time_left.sqrt();
                    let later_coordinate = self.axis.coordinate(root_time_left);
                    let later = self.at(root_time_left, later_coordinate);
                    let (below, density) = ((later - law.rate_mean) / law.rate_sd).normal_cdf_pdf();

                    let weight = nodes.weight * law.bond_price;
                    let interest = weight * (law.rate_mean * below - law.rate_sd * density);
                    let later_slope = weight * later * density / law.rate_sd;
                    residual += interest.sum();
                    rate_slope += (law.persistence * (weight * below - later_slope)
                        - law.duration * interest)
                        .sum();
                    let mut terms = Terms::scaled(later_coordinate, later_slope * later);
                    for slope in &mut *gradient {
                        *slope += terms.next_term().sum();
                    }
                }
            },
        );
        let mut terms = Terms::scaled(coordinate, rate_slope * rate);
        gradient.iter_mut().for_each(|slope| *slope = (*slope + terms.next_term()) / (rate * span));
        residual / (rate * span)
    }
}
