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
use super::market::VasicekMarket;
use super::time_rule::TimeRule;
use super::tuning::form::Form;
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
    /// The asymptotic form, with room for a series of this many terms.
    pub(super) fn asymptotic(market: &VasicekMarket, form: &Form, terms: usize) -> Self {
        Self {
            axis: TimeAxis::new(market, form),
            rate_volatility: market.rates.rate_volatility,
            drift: market.rate_drift(0.0),
            coefficients: vec![0.0; terms],
        }
    }

    /// Solves for the floor under a boundary with `time_terms` terms in time. Returns `None` if
    /// Newton's method breaks down.
    pub(super) fn solve<I: Isa>(
        isa: I,
        market: &VasicekMarket,
        form: &Form,
        time_terms: usize,
    ) -> Option<Self> {
        let mut floor = Self::asymptotic(market, form, Self::terms_under(time_terms));
        let (times_left, basis) = floor.nodes();
        let guess = Col::from_fn(floor.terms(), |node| floor.first_guess(market, times_left[node]));
        floor.coefficients = basis.partial_piv_lu().solve(guess).iter().copied().collect();
        floor.improved(isa, market)
    }

    /// Solves again with a longer series, if a boundary with `time_terms` terms in time needs one.
    /// If that breaks down the shorter series stays, and the residual check judges it.
    pub(super) fn lengthen<I: Isa>(&mut self, isa: I, market: &VasicekMarket, time_terms: usize) {
        if Self::terms_under(time_terms) > self.terms() {
            let mut longer = self.clone();
            longer.coefficients.resize(Self::terms_under(time_terms), 0.0);
            if let Some(longer) = longer.improved(isa, market) {
                *self = longer;
            }
        }
    }

    fn terms_under(time_terms: usize) -> usize {
        (time_terms + 4).min(24)
    }

    /// The times left at which the equation is imposed, and the series' terms there, a row for each.
    fn nodes(&self) -> (Vec<f64>, Mat<f64>) {
        let terms = self.terms();
        let (mut times_left, mut basis) = (Vec::with_capacity(terms), Mat::zeros(terms, terms));
        for node in 0..terms {
            let coordinate = TimeAxis::node(node as f64, terms);
            times_left.push(self.axis.time_left(coordinate));
            let mut series = Terms::new(coordinate);
            basis.row_mut(node).iter_mut().for_each(|term| *term = series.next_term());
        }
        (times_left, basis)
    }

    /// Runs Newton's method from the present coefficients.
    fn improved<I: Isa>(mut self, isa: I, market: &VasicekMarket) -> Option<Self> {
        const MOST_STEPS: usize = 40;
        let (terms, (times_left, basis)) = (self.terms(), self.nodes());
        let mut jacobian = Mat::zeros(terms, terms);
        for _ in 0..MOST_STEPS {
            let residuals = Col::from_fn(terms, |node| {
                self.residual(isa, market, times_left[node], jacobian.col_as_slice_mut(node))
            });
            let step = jacobian.transpose().partial_piv_lu().solve(residuals);
            let longest = (&basis * &step).norm_max();
            if !longest.is_finite() {
                return None;
            }
            let share = (0.3 / longest).min(1.0);
            self.coefficients.iter_mut().zip(step.iter()).for_each(|(c, step)| *c -= share * step);
            // Convergence is quadratic, so this step left an error of about its square.
            if longest < 1e-4 {
                return Some(self);
            }
        }
        None
    }

    /// The floor, given the root of the time left and the time coordinate that goes with it.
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

    /// The floor's asymptotic form, which joins the limits of weak and of strong drift.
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
    fn first_guess(&self, market: &VasicekMarket, time_left: f64) -> f64 {
        let decay = Decay::new(market.rates.mean_reversion, time_left);
        let par_rate = market.rates.log_bond_price(&decay, 0.0) / decay.duration;
        let driftless = DRIFTLESS * self.rate_volatility * decay.duration.sqrt();
        let option_value = self.asymptote(decay.duration.sqrt()).min(driftless);
        let guess =
            par_rate.max(0.0) + option_value * option_value / (option_value + par_rate.max(0.0));
        (guess / self.asymptote(time_left.sqrt())).ln()
    }

    /// The horizon past which a rate that drifts up is out of the floor's reach.
    fn escape_time(&self, market: &VasicekMarket) -> f64 {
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
        market: &VasicekMarket,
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::integral::fixtures::market;
    use crate::math::instruction_set::scalar;

    /// Without drift, and with little discounting, the holder stops the integral of a Brownian motion.
    /// That boundary is `0.638833 β√τ` (Miroshnichenko, 1975).
    #[test]
    fn floor_of_a_driftless_rate_is_found_from_a_wrong_start() {
        let mut market = market(0.0);
        (market.rates.mean_reversion, market.rates.rate_volatility) = (0.0, 1e-5);
        let mut start = Floor::asymptotic(&market, &Form::of(0.0), 10);
        start.coefficients[..2].copy_from_slice(&[0.3, -0.1]);
        let floor = start.improved(scalar(), &market).unwrap();
        for time_left in [0.1, 1.0] {
            let share = floor.at_time(time_left) / (1e-5 * time_left.sqrt());
            assert!((share - 0.638833).abs() < 1e-4, "{time_left}: {share}");
        }
    }
}
