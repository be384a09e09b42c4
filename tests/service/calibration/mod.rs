//! `POST /calibration` and `stopline calibrate`.

mod files;
mod fits;
mod released;
mod route;

use std::fs;

use serde_json::Value;

use crate::harness::{Answer, Server, stopline};

/// An input's name, and the content of its file.
type Upload<'a> = (&'a str, &'a [u8]);

fn example_path(name: &str) -> String {
    format!("{}/examples/history/{name}.csv", env!("CARGO_MANIFEST_DIR"))
}

fn example(name: &str) -> String {
    fs::read_to_string(example_path(name)).unwrap()
}

fn post_form(server: &Server, query: &str, files: &[Upload]) -> Answer {
    server.post_form(&format!("/calibration?{query}"), files)
}

/// The answer or the faults, which must be the same from the route and from the command.
#[track_caller]
fn outcome(server: &Server, query: &str, files: &[Upload]) -> Result<Value, String> {
    let (folder, mut command) = (tempfile::tempdir().unwrap(), stopline());
    let flags = query.split('&').filter(|pair| !pair.is_empty()).map(|pair| format!("--{pair}"));
    command.arg("calibrate").args(flags);
    for (index, (input, bytes)) in files.iter().enumerate() {
        let path = folder.path().join(format!("{index}.csv"));
        fs::write(&path, bytes).unwrap();
        command.arg(format!("--{}", input.replace('_', "-"))).arg(path);
    }
    let (answer, output) = (post_form(server, query, files), command.output().unwrap());
    let told = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.success(), answer.status == 200, "{told}");
    if answer.status != 200 {
        let faults = answer.faults().into_iter().map(|(field, cause)| format!("{field}: {cause}"));
        let faults: Vec<_> = faults.collect();
        assert!(output.stdout.is_empty() && faults.iter().all(|it| told.contains(it)), "{told}");
        return Err(faults.join("\n"));
    }
    let fit = answer.ok();
    assert_eq!(serde_json::from_slice::<Value>(&output.stdout).unwrap(), fit);
    for warning in fit["warnings"].as_array().unwrap() {
        assert!(told.contains(warning["message"].as_str().unwrap()), "{told}");
    }
    Ok(fit)
}
