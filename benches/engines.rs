//! Solves and quotes, on one core. `benches/compare.py` sets them beside QuantLib's.

use std::hint::black_box;
use std::time::Duration;

use criterion::{Criterion, SamplingMode};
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

/// Times a cold solve with one quote, and a quote alone, under `solve/NAME` and `quote/NAME`.
fn measure(criterion: &mut Criterion, name: &str, set: ParametersBuilder, on: InstructionSet) {
    let parameters = set.build().expect("the sets here are valid");
    let solve = || Pricer::solve_on(black_box(&parameters), on).expect("the sets here solve");
    let mut solves = criterion.benchmark_group("solve");
    solves.sampling_mode(SamplingMode::Flat).sample_size(10);
    solves.bench_function(name, |bencher| bencher.iter(|| solve().quote(POINT)));
    solves.finish();

    let pricer = solve();
    let mut quotes = criterion.benchmark_group("quote");
    quotes.bench_function(name, |bencher| bencher.iter(|| pricer.quote(black_box(POINT))));
    quotes.finish();
    println!("{name}: {:?} engine, a surface of {} bytes\n", pricer.engine(), pricer.bytes());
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
fn measure_points(criterion: &mut Criterion, name: &str, on: InstructionSet) {
    let options = listed_options();
    let solve =
        |option| PointPricer::solve_on(black_box(option), POINT, on).expect("they solve").quote();
    let mut points = criterion.benchmark_group("point");
    points.sampling_mode(SamplingMode::Flat).sample_size(10);
    points
        .bench_function(name, |bencher| bencher.iter(|| Vec::from_iter(options.iter().map(solve))));
    points.finish();
}

fn main() {
    let criterion = &mut Criterion::default()
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(1))
        .nresamples(10_000)
        .configure_from_args();
    let best = InstructionSet::best();
    for engine in [Engine::Integral, Engine::Pde] {
        for accuracy in [Accuracy::Fast, Accuracy::Standard, Accuracy::High] {
            let name = format!("{engine:?}_{accuracy:?}").to_lowercase();
            measure(criterion, &name, paper().engine(engine).accuracy(accuracy), best);
        }
    }
    measure(criterion, "dividend_yield", paper().dividend_yield(0.03), best);
    measure(criterion, "cir", cir(), best);
    for instruction_set in InstructionSet::available() {
        let name = format!("{instruction_set:?}").to_lowercase();
        measure(criterion, &name, paper(), instruction_set);
        measure_points(criterion, &name, instruction_set);
    }
    criterion.final_summary();
}
