//! What `stopline calibrate` costs on seventy years of daily data, from the files to the answer:
//! `cargo bench --bench calibration`.

#[path = "../tests/pricing/calibration/simulated.rs"]
#[expect(dead_code, reason = "the study of coverage is another benchmark")]
mod simulated;

use std::fs;
use std::process::{Command, Stdio};

use simulated::Truth;
use stopline::{Date, Model};
use wait4::Wait4;

/// Each cost is the least of this many runs, which other work on the machine can only raise.
const RUNS: usize = 5;

fn main() {
    let (folder, truth) =
        (tempfile::tempdir().expect("a folder"), Truth::daily(Model::Cir, 0.3, 70.0));
    let history = truth.history(0);
    let write = |name: &str, header: &str, cells: &dyn Fn(Date, f64, f64) -> String| {
        let line = |&(date, rate, close): &_| format!("{date},{}\n", cells(date, rate, close));
        let lines: String = history.iter().map(line).collect();
        fs::write(folder.path().join(name), format!("{header}\n{lines}")).expect("room for a file");
    };
    let percent = |rate: f64| format!("{:.2}", 100.0 * rate);
    write("rates.csv", "DATE,DTB3", &|_, rate, _| percent(rate));
    write("closes.csv", "Date,Close", &|_, _, close| close.to_string());
    write("yields.csv", "Date,6 Mo,1 Yr,2 Yr,3 Yr,5 Yr,7 Yr,10 Yr", &|date, rate, _| {
        truth.par_yields(date, rate).map(|quote| percent(quote.2)).join(",")
    });

    println!("| Flags | Processor time, s | Peak memory, MB |\n|---|---|---|");
    for flags in [
        "--model vasicek --rate-history rates.csv",
        "--model cir --rate-history rates.csv",
        "--yields yields.csv --stock-history closes.csv",
    ] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_stopline"));
        command.args(["calibrate", "--years", "70"]).args(flags.split(' '));
        command.current_dir(folder.path()).stdout(Stdio::null()).stderr(Stdio::null());
        let runs = [(); RUNS].map(|()| {
            let end = command.spawn().and_then(|mut child| child.wait4()).expect("it runs");
            assert!(end.status.success(), "{command:?} failed");
            [(end.rusage.utime + end.rusage.stime).as_secs_f64(), end.rusage.maxrss as f64 / 1e6]
        });
        let [seconds, megabytes] =
            [0, 1].map(|part| runs.iter().map(|run| run[part]).fold(f64::INFINITY, f64::min));
        println!("| `{flags}` | {seconds:.3} | {megabytes:.0} |");
    }
}
