//! Seeded histories of each model, from its exact law, and how often the intervals cover the truth.
//! Nothing here comes from the library but the calibration itself.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rand_distr::{ChiSquared, Distribution, Poisson, StandardNormal};
use rayon::prelude::*;
use stopline::{Date, Estimates, MarketData, Model, ParameterEstimate};

pub const STOCK_VOLATILITY: f64 = 0.3;
pub const CORRELATION: f64 = -0.3;
const TENORS: [f64; 7] = [0.5, 1.0, 2.0, 3.0, 5.0, 7.0, 10.0];

/// A true model, and how it is observed.
#[derive(Debug, Clone, Copy)]
pub struct Truth {
    pub model: Model,
    pub kappa: f64,
    pub theta: f64,
    /// `β`, or CIR's `γ`.
    pub beta: f64,
    pub first_rate: f64,
    pub years: f64,
    /// Every weekday is 1, and every fourth week 20.
    pub weekdays_apart: usize,
}

impl Truth {
    /// Daily, from the long-run rate of 0.05, with shocks of about 0.01 a year.
    pub fn daily(model: Model, kappa: f64, years: f64) -> Self {
        let beta = if model == Model::Cir { 0.05 } else { 0.01 };
        Self { model, kappa, theta: 0.05, beta, first_rate: 0.05, years, weekdays_apart: 1 }
    }

    pub fn dates(&self) -> Vec<Date> {
        let days = Date::constant(1950, 1, 2).series(jiff::Span::new().days(1));
        let days = days.take((self.years * 365.25) as usize);
        let weekdays = days.filter(|day| day.weekday().to_monday_zero_offset() < 5);
        weekdays.step_by(self.weekdays_apart).collect()
    }

    fn duration(&self, times: f64, span: f64) -> f64 {
        let speed = times * self.kappa;
        if speed == 0.0 { span } else { (1.0 - (-speed * span).exp()) / speed }
    }

    /// Each date with its short rate and its close.
    pub fn history(&self, seed: u64) -> Vec<(Date, f64, f64)> {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let step = self.weekdays_apart as f64 * 1.4 / 365.0;
        let (mut rate, mut close) = (self.first_rate, 100.0);
        let next = |date| {
            let today = (date, rate, close);
            let kept = (-self.kappa * step).exp();
            let mean = self.theta + (rate - self.theta) * kept;
            let [mut shock, own]: [f64; 2] = [(); 2].map(|()| StandardNormal.sample(random));
            if self.model == Model::Cir {
                // A noncentral chi-squared is a Poisson mixture of central ones.
                let scale = self.beta.powi(2) * self.duration(1.0, step) / 4.0;
                let count =
                    Poisson::new(0.5 * rate * kept / scale).map_or(0.0, |it| it.sample(random));
                let freedom = 4.0 * self.kappa * self.theta / self.beta.powi(2);
                let deviation = (scale * (4.0 * rate * kept + 2.0 * freedom * scale)).sqrt();
                rate = scale * ChiSquared::new(freedom + 2.0 * count).unwrap().sample(random);
                shock = (rate - mean) / deviation;
            } else {
                rate = mean + self.beta * self.duration(2.0, step).sqrt() * shock;
            }
            let mixed = CORRELATION * shock + (1.0 - CORRELATION.powi(2)).sqrt() * own;
            close *= (STOCK_VOLATILITY * step.sqrt() * mixed).exp();
            today
        };
        self.dates().into_iter().map(next).collect()
    }

    /// Vasicek's bond, which is Hull-White's for the curve that Vasicek starts with.
    pub fn bond(&self, rate: f64, tenor: f64) -> f64 {
        let (once, twice) = (self.duration(1.0, tenor), self.duration(2.0, tenor));
        let variance = match self.kappa {
            0.0 => tenor.powi(3) / 3.0,
            kappa => (tenor - 2.0 * once + twice) / (kappa * kappa),
        };
        (0.5 * self.beta.powi(2) * variance - self.theta * (tenor - once) - rate * once).exp()
    }

    /// A day's par yields, to the basis point, as the Treasury publishes them.
    pub fn par_yields(&self, date: Date, rate: f64) -> [(Date, f64, f64); 7] {
        let bonds: Vec<_> = (1..=20).map(|n| self.bond(rate, f64::from(n) / 2.0)).collect();
        TENORS.map(|tenor| {
            let bonds = &bonds[..(2.0 * tenor) as usize];
            let par = 2.0 * (1.0 - bonds[bonds.len() - 1]) / bonds.iter().sum::<f64>();
            (date, tenor, (par * 1e4).round() / 1e4)
        })
    }

    pub fn market_data(&self, seed: u64) -> MarketData {
        let history = self.history(seed);
        let data = MarketData::default().model(self.model).years(self.years + 1.0);
        let data = data.stock_history(history.iter().map(|day| (day.0, day.2)));
        match self.model {
            Model::HullWhite => {
                data.yields(history.iter().flat_map(|day| self.par_yields(day.0, day.1)))
            }
            _ => data.rate_history(history.iter().map(|day| (day.0, day.1))),
        }
    }

    pub fn study(&self, histories: u64) -> Study {
        let fit = |seed| match self.market_data(seed).calibrate() {
            Ok(calibration) => calibration.estimates,
            Err(error) => panic!("{self:?}, seed {seed}: {error}"),
        };
        let fits: Vec<_> = (0..histories).into_par_iter().map(fit).collect();
        type Part = fn(&Estimates) -> Option<ParameterEstimate>;
        let average = |part: Part, of: &dyn Fn(ParameterEstimate) -> f64| {
            let sum: Option<f64> = fits.iter().map(|fit| part(fit).map(of)).sum();
            sum.map(|sum| sum / histories as f64)
        };
        let covered =
            |part, truth| average(part, &|it| f64::from(it.low <= truth && truth <= it.high));
        Study {
            plain_mean: average(|fit| fit.uncorrected_mean_reversion, &|it| it.value),
            mean: average(|fit| fit.mean_reversion, &|it| it.value).unwrap(),
            coverage: [
                covered(|fit| fit.mean_reversion, self.kappa),
                // Without reversion there is no long-run rate to cover.
                covered(|fit| fit.long_run_rate, self.theta).filter(|_| self.kappa > 0.0),
                covered(|fit| fit.rate_volatility, self.beta),
                covered(|fit| fit.correlation, CORRELATION),
                covered(|fit| fit.volatility, STOCK_VOLATILITY),
            ],
        }
    }
}

/// What many histories of one model gave.
#[derive(Debug)]
pub struct Study {
    /// Of the mean reversion, before and after its correction.
    pub plain_mean: Option<f64>,
    pub mean: f64,
    /// For `κ`, `θ`, `β`, `ρ` and `σ`: the share of the intervals that hold the true value.
    pub coverage: [Option<f64>; 5],
}
