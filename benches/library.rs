//! The work of `benches/binding.py`, done by the Rust library alone.
//!
//! `surface` reads a million quotes. Anything else prints the least time of one point, in seconds.

use std::hint::black_box;
use std::time::Instant;

use stopline::{Error, Parameters, Point, PointPricer, Pricer};

const POINTS: u32 = 1_000_000;
const SOLVES: u32 = 2_000;

fn main() -> Result<(), Error> {
    let parameters = Parameters::builder()
        .strike(100.0)
        .maturity(1.0)
        .volatility(0.4)
        .correlation(0.5)
        .mean_reversion(0.3)
        .long_run_rate(0.05)
        .rate_volatility(0.01)
        .build()?;
    let at = |spot| Point { time: 0.0, rate: 0.0478, spot };
    match std::env::args().nth(1).as_deref() {
        Some("surface") => {
            let pricer = Pricer::solve(&parameters)?;
            let spots = (0..POINTS).map(|it| 60.0 + 80.0 * f64::from(it) / f64::from(POINTS));
            let quotes = spots.map(|spot| pricer.quote(at(spot)));
            black_box(quotes.collect::<Result<Vec<_>, _>>()?);
        }
        _ => {
            let mut least = f64::INFINITY;
            for _ in 0..SOLVES {
                let start = Instant::now();
                black_box(PointPricer::solve(black_box(&parameters), at(82.11))?);
                least = least.min(start.elapsed().as_secs_f64());
            }
            println!("{least}");
        }
    }
    Ok(())
}
