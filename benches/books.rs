//! What `stopline price` costs beyond its pricing, as ratios within one run, and the service's peak
//! memory on small requests that ask for much.
//!
//! `cargo bench --bench books` prints them all, and `-- NAME` those whose name contains `NAME`.
//! Each comes with its target, and a miss makes the exit status 1. The times behind each ratio go to
//! standard error.

use std::fs::File;
use std::hint::black_box;
use std::io::{BufRead, BufReader, BufWriter, Write};
use std::path::Path;
use std::process::{Command, ExitCode, Stdio};
use std::time::Instant;

use stopline::{Parameters, Point, Pricer};
use wait4::Wait4;

const ROWS: usize = 1_000_000;
const SURFACES: usize = 1000;
/// Each cost is the least of this many runs, which other work on the machine can only lengthen.
const RUNS: usize = 3;
const MARKET: &str = "--rho 0.5 --kappa 0.3 --theta 0.05 --beta 0.01 --rate 0.0478";
const PUT: &str = "--K 100 --T 1 --sigma 0.4";
/// This argument makes the program one that only quotes, so that both sides are measured alike.
const QUOTE_ONLY: &str = "--quote-only";

/// What a figure should be.
#[derive(Clone, Copy)]
enum Target {
    AtMost(f64),
    AtLeast(f64),
}

/// Ten times the work takes ten times as long, and a tenth more is allowed.
const LINEAR: Target = Target::AtMost(11.0);
/// Ten times the rows take the same memory, and a tenth more is allowed.
const FLAT: Target = Target::AtMost(1.1);
/// Two threads are nearly twice as fast as one.
const PARALLEL: Target = Target::AtLeast(1.8);

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    if arguments == [QUOTE_ONLY] {
        quote_only();
        return ExitCode::SUCCESS;
    }
    let filter = arguments.iter().find(|argument| !argument.starts_with('-'));
    let is_wanted = |name: &str| filter.is_none_or(|filter| name.contains(filter));
    let mut status = ExitCode::SUCCESS;
    let mut report = |name: &str, figure: f64, target: Target| {
        let (words, bound, is_met) = match target {
            Target::AtMost(most) => ("at most", most, figure <= most),
            Target::AtLeast(least) => ("at least", least, figure >= least),
        };
        if is_wanted(name) {
            let verdict = if is_met { "met" } else { "MISSED" };
            println!("{name}: {figure:.2} (target: {words} {bound}, {verdict})");
            status = if is_met { status } else { ExitCode::FAILURE };
        }
    };
    let folder = tempfile::tempdir().expect("a temporary folder");
    let book = |name: &str, rows: usize, option: fn(usize) -> Row| {
        let path = folder.path().join(name);
        write_book(&path, rows, option).expect("room for the book");
        path
    };

    if ["rows_over_quotes", "tenfold_time", "tenfold_memory"].into_iter().any(is_wanted) {
        let mut quotes = Command::new(std::env::current_exe().expect("this program's path"));
        quotes.arg(QUOTE_ONLY);
        let [quotes, whole, tenth] = least_costs([
            ("a million quotes", quotes),
            ("a million rows", price(&book("whole.csv", ROWS, on_one_surface), 1)),
            ("a tenth of them", price(&book("tenth.csv", ROWS / 10, on_one_surface), 1)),
        ]);
        let over_quotes = whole.processor_seconds / quotes.processor_seconds;
        report("rows_over_quotes", over_quotes, Target::AtMost(2.0));
        report("tenfold_time", whole.processor_seconds / tenth.processor_seconds, LINEAR);
        report("tenfold_memory", whole.peak_bytes / tenth.peak_bytes, FLAT);
    }
    if is_wanted("two_threads") {
        let book = book("surfaces.csv", SURFACES, on_its_own_surface);
        let [one, two] =
            least_costs([("one thread", price(&book, 1)), ("two threads", price(&book, 2))]);
        report("two_threads", one.seconds / two.seconds, PARALLEL);
    }
    if ["point_two_threads", "point_tenfold_memory"].into_iter().any(is_wanted) {
        let by_point = |book: &Path, threads| {
            let mut command = price(book, threads);
            command.arg("--engine=point");
            command
        };
        let tenth = book("tenth.csv", ROWS / 10, on_one_surface);
        // A million rows take minutes, so these run once.
        let [one, two] = [1, 2].map(|threads| cost(&mut by_point(&tenth, threads)));
        report("point_two_threads", one.seconds / two.seconds, PARALLEL);
        if is_wanted("point_tenfold_memory") {
            let whole = cost(&mut by_point(&book("whole.csv", ROWS, on_one_surface), 2));
            report("point_tenfold_memory", whole.peak_bytes / two.peak_bytes, FLAT);
        }
    }
    if is_wanted("tenfold_columns") {
        let [wide, narrow] = [16_000, 1600].map(|columns| {
            let path = folder.path().join(format!("{columns}.csv"));
            std::fs::write(&path, padded_book(columns, ",7", 1000)).expect("room for the book");
            let mut command = price(&path, 1);
            command.args(PUT.split(' '));
            command
        });
        let [wide, narrow] = least_costs([("16,000 columns", wide), ("a tenth of them", narrow)]);
        report("tenfold_columns", wide.processor_seconds / narrow.processor_seconds, LINEAR);
    }
    for (name, budget, most, body) in greedy_requests() {
        if is_wanted(name) {
            report(name, peak_megabytes(budget, &body), Target::AtMost(most));
        }
    }
    status
}

/// A book of spots, under a header with `columns` more names. A row has `cell` for each of those.
fn padded_book(columns: usize, cell: &str, rows: usize) -> String {
    let names: String = (0..columns).map(|column| format!(",c{column}")).collect();
    format!("spot{names}\n{}", format!("90{}\n", cell.repeat(columns)).repeat(rows))
}

/// Each request comes with its name, the service's `request_memory_megabytes`, and the most
/// megabytes that the service should reach.
fn greedy_requests() -> [(&'static str, usize, f64, String); 5] {
    let rows = |row: &str| format!(r#"{{"rows":[{}]}}"#, vec![row; 200_000].join(","));
    [
        ("megabytes_wide_header", 512, 300.0, padded_book(16_000, "", 20_000)),
        ("megabytes_short_rows", 512, 300.0, padded_book(250, "", 200_000)),
        ("megabytes_empty_rows", 512, 300.0, rows("{}")),
        ("megabytes_full_book", 512, 300.0, rows(r#"{"x":90}"#)),
        ("megabytes_full_book_in_40", 40, 104.0, rows(r#"{"x":90}"#)),
    ]
}

/// The peak memory of a service that gets `body` and nothing else.
fn peak_megabytes(budget: usize, body: &str) -> f64 {
    let mut command = Command::new(env!("CARGO_BIN_EXE_stopline"));
    command.env("STOPLINE_REQUEST_MEMORY_MEGABYTES", budget.to_string());
    command.args(["--bind", "127.0.0.1:0"]).stdout(Stdio::piped());
    let mut service = command.spawn().expect("the service starts");
    let mut log = BufReader::new(service.stdout.take().expect("its log")).lines();
    let first = log.next().and_then(Result::ok).expect("a first line");
    let first: serde_json::Value = serde_json::from_str(&first).expect("JSON");
    let address = first["address"].as_str().expect("its address");

    // Rows of `{}` are to lack every field but one.
    let flags = if body.contains("{}") { "--K 100".into() } else { format!("{PUT} {MARKET}") };
    let query = flags.replace(" --", "&").replace("--", "").replace(' ', "=");
    let agent = ureq::Agent::config_builder().http_status_as_error(false).proxy(None).build();
    let request = agent.new_agent().post(format!("http://{address}/price?{query}"));
    let (head, answer) = request.send(body).expect("an answer").into_parts();
    let bytes = std::io::copy(&mut answer.into_reader(), &mut std::io::sink()).expect("its body");
    eprintln!("  {} bytes got {} and {bytes} bytes", body.len(), head.status);
    service.kill().expect("the service stops");
    service.wait4().expect("the service ends").rusage.maxrss as f64 / 1e6
}

/// A one-year put.
struct Row {
    strike: f64,
    volatility: f64,
    spot: f64,
}

/// No two neighbours share a strike or a spot, and none is exercised, which would cost no quote.
fn on_one_surface(index: usize) -> Row {
    let (strike, cents) = (80 + index % 41, 8000 + index * 7919 % 4001);
    Row { strike: strike as f64, volatility: 0.4, spot: cents as f64 / 100.0 }
}

fn on_its_own_surface(index: usize) -> Row {
    Row { volatility: (3000 + index) as f64 / 10_000.0, ..on_one_surface(index) }
}

fn write_book(path: &Path, rows: usize, option: fn(usize) -> Row) -> std::io::Result<()> {
    let mut file = BufWriter::new(File::create(path)?);
    writeln!(file, "trade,option_type,strike,maturity,volatility,spot")?;
    for index in 0..rows {
        let Row { strike, volatility, spot } = option(index);
        writeln!(file, "T-{index},put,{strike},1,{volatility},{spot}")?;
    }
    file.flush()
}

fn price(book: &Path, threads: usize) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_stopline"));
    command.arg("price").arg(book).args(MARKET.split(' ')).arg(format!("--threads={threads}"));
    command
}

/// The pricing of the book on one surface, with nothing read or written.
fn quote_only() {
    let contract = Parameters::builder().strike(1.0).maturity(1.0).volatility(0.4).correlation(0.5);
    let parameters = contract.mean_reversion(0.3).long_run_rate(0.05).rate_volatility(0.01).build();
    let pricer = Pricer::solve(&parameters.expect("valid parameters")).expect("a surface");
    for Row { strike, spot, .. } in (0..ROWS).map(on_one_surface) {
        let point = Point { time: 0.0, rate: 0.0478, spot: spot / strike };
        black_box(pricer.quote(point).expect("a quote"));
    }
}

/// The cost of one process, from its start to its end.
#[derive(Clone, Copy)]
struct Cost {
    seconds: f64,
    /// The time of all its threads, in user and kernel mode.
    processor_seconds: f64,
    peak_bytes: f64,
}

/// The commands take turns, so that a slow spell of the machine falls on all of them.
fn least_costs<const N: usize>(mut commands: [(&str, Command); N]) -> [Cost; N] {
    let runs = [(); RUNS].map(|()| commands.each_mut().map(|(_, command)| cost(command)));
    std::array::from_fn(|index| {
        let least = |part: fn(&Cost) -> f64| {
            runs.iter().map(|costs| part(&costs[index])).fold(f64::INFINITY, f64::min)
        };
        let (seconds, peak_bytes) = (least(|cost| cost.seconds), least(|cost| cost.peak_bytes));
        let processor_seconds = least(|cost| cost.processor_seconds);
        let (name, megabytes) = (commands[index].0, peak_bytes / 1e6);
        eprintln!(
            "  {name} took {seconds:.3} s, {processor_seconds:.3} s of processor time and {megabytes:.0} MB"
        );
        Cost { seconds, processor_seconds, peak_bytes }
    })
}

fn cost(command: &mut Command) -> Cost {
    let start = Instant::now();
    let mut child = command.stdout(Stdio::null()).spawn().expect("the command starts");
    let end = child.wait4().expect("the command ends");
    assert!(end.status.success(), "{command:?} failed");
    Cost {
        seconds: start.elapsed().as_secs_f64(),
        processor_seconds: (end.rusage.utime + end.rusage.stime).as_secs_f64(),
        peak_bytes: end.rusage.maxrss as f64,
    }
}
