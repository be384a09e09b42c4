//! Solves and quotes, on one core. `benches/compare.py` sets them beside QuantLib's.
//!
//! `cargo bench --bench engines` prints the median time of each, and `-- NAME` of those whose name
//! contains `NAME`.

use std::hint::black_box;
use std::time::{Duration, Instant};

use stopline::{
    Accuracy, Dividend, Engine, InstructionSet, Model, OptionType, Parameters, ParametersBuilder,
    Point, PointPricer, Pricer,
};

const POINT: Point = Point { time: 0.0, rate: 0.0478, spot: 82.11 };

fn paper() -> ParametersBuilder {
    Parameters::builder()
        .strike(100.0)
        .maturity(1.0)
        .volatility(0.4)
        .correlation(0.5)
        .mean_reversion(0.3)
        .long_run_rate(0.05)
        .rate_volatility(0.01)
}

fn cir() -> ParametersBuilder {
    let rates =
        paper().model(Model::Cir).mean_reversion(0.5).long_run_rate(0.1).rate_volatility(0.08);
    rates.volatility(0.25).correlation(-0.25)
}

fn is_wanted(name: &str) -> bool {
    let filter = std::env::args().skip(1).find(|argument| !argument.starts_with('-'));
    filter.is_none_or(|filter| name.contains(&filter))
}

/// Prints the median time of one call of `work`, over samples that each hold many calls.
fn time<T>(name: &str, work: impl Fn() -> T) {
    const SAMPLES: usize = 21;
    const SHORTEST_SAMPLE: Duration = Duration::from_millis(40);
    if !is_wanted(name) {
        return;
    }
    let sample = |calls: u32| {
        let start = Instant::now();
        (0..calls).for_each(|_| drop(black_box(work())));
        start.elapsed()
    };
    // The search for the size of a sample also warms the caches.
    let mut calls = 1;
    while sample(calls) < SHORTEST_SAMPLE {
        calls *= 2;
    }
    let mut samples = [(); SAMPLES].map(|()| 1e6 * sample(calls).as_secs_f64() / f64::from(calls));
    samples.sort_by(f64::total_cmp);
    let [low, median, high] = [1, 2, 3].map(|quartile| samples[quartile * SAMPLES / 4]);
    println!("{name}: {median:.3} µs, with quartiles of {low:.3} and {high:.3}");
}

/// Times a cold solve with one quote, and a quote alone, under `solve/NAME` and `quote/NAME`.
fn measure(name: &str, set: ParametersBuilder, on: InstructionSet) {
    let parameters = set.build().expect("the sets here are valid");
    let solve = || Pricer::solve_on(black_box(&parameters), on).expect("the sets here solve");
    let pricer = solve();
    time(&format!("solve/{name}"), || solve().quote(POINT));
    time(&format!("quote/{name}"), || pricer.quote(black_box(POINT)));
    if is_wanted(&format!("size/{name}")) {
        println!("size/{name}: {} bytes, from the {:?} engine", pricer.bytes(), pricer.engine());
    }
}

/// Puts and calls on a fund with quarterly dividends, from a week to two years.
fn listed_options() -> Vec<Parameters> {
    let quarter = |index| Dividend { time: 0.1 + 0.25 * f64::from(index), amount: 0.32 };
    let fund = paper().volatility(0.2).correlation(0.1).dividends((0..9).map(quarter).collect());
    let mut options = Vec::new();
    for maturity in [0.02, 0.08, 0.25, 0.5, 1.0, 2.0] {
        for strike in [60.0, 75.0, 82.0, 90.0] {
            for option_type in [OptionType::Put, OptionType::Call] {
                let option =
                    fund.clone().option_type(option_type).strike(strike).maturity(maturity);
                options
                    .push(option.engine(Engine::Point).build().expect("the sets here are valid"));
            }
        }
    }
    options
}

/// Times the point engine over [`listed_options`], under `point/NAME`.
fn measure_points(name: &str, on: InstructionSet) {
    let options = listed_options();
    let solve =
        |option| PointPricer::solve_on(black_box(option), POINT, on).expect("they solve").quote();
    time(&format!("point/{name}"), || Vec::from_iter(options.iter().map(solve)));
}

fn main() {
    let best = InstructionSet::best();
    for engine in [Engine::Integral, Engine::Pde] {
        for accuracy in [Accuracy::Fast, Accuracy::Standard, Accuracy::High] {
            let name = format!("{engine:?}_{accuracy:?}").to_lowercase();
            measure(&name, paper().engine(engine).accuracy(accuracy), best);
        }
    }
    measure("dividend_yield", paper().dividend_yield(0.03), best);
    measure("cir", cir(), best);
    for instruction_set in InstructionSet::available() {
        let name = format!("{instruction_set:?}").to_lowercase();
        measure(&name, paper(), instruction_set);
        measure_points(&name, instruction_set);
    }
}
