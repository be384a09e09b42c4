//! Settings from a file and from the environment.

use std::process::Command;

use tempfile::NamedTempFile;

use crate::harness::{PAPER, Server, stopline};
use crate::wire::Wire;

const FROZEN: &str =
    concat!(env!("CARGO_MANIFEST_DIR"), "/tests/service/frozen/settings-0.1.0.toml");

fn file(bytes: impl AsRef<[u8]>) -> NamedTempFile {
    let file = NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    file
}

/// Whether the service's key is `key`, and it refuses to assume a surface.
fn is_strict(server: &Server, key: &str) -> bool {
    let credentials = format!("Bearer {key}");
    let headers = [("authorization", credentials.as_str())];
    server.send("POST", "/boundary", &headers, PAPER).ok();
    server.get("/boundary").problem(401);
    server.send("GET", "/boundary", &headers, "").status == 409
}

/// What a start-up that must fail says.
fn refusal(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(!output.status.success() && output.stdout.is_empty());
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn the_settings_file_of_the_first_release_still_opens() {
    let server = Server::from(stopline().args(["serve", "--config", FROZEN]));
    assert!(is_strict(&server, "frozen-sample"));
}

#[test]
fn a_variable_overrides_the_file_unless_it_is_blank() {
    let variables = [
        ("STOPLINE_CONFIG", FROZEN),
        ("STOPLINE_UNNAMED_SURFACE", "latest"),
        ("STOPLINE_API_KEYS", ""),
    ];
    assert!(!is_strict(&Server::from(stopline().envs(variables)), "frozen-sample"));
}

#[test]
fn a_file_is_read_however_it_was_saved() {
    let text = "\u{feff}# Réglages\r\napi_keys = ['k']\r\nunnamed_surface = \"Refuse\"\r\n";
    for bytes in [text.into(), text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()] {
        let file = file(bytes);
        assert!(is_strict(&Server::from(stopline().arg("--config").arg(file.path())), "k"));
    }
}

#[test]
fn a_quoted_number_is_a_number() {
    let file = file("max_connections = '1'\nheader_timeout_seconds = '600.5'");
    let server = Server::from(stopline().arg("--config").arg(file.path()));
    let mut first = Wire::get(&server, "/health");
    first.answer().ok();
    server.get("/ready").problem(503);
}

#[test]
fn every_bad_or_unknown_setting_stops_start_up_by_name() {
    let file = file("cache_megabites = 1\nslow_queue = -1\ncors_origins = ['https://a.example/']");
    let variables = [("STOPLINE_REQUEST_TIMEOUT_SECONDS", "1m"), ("STOPLINE_THREADS", "2")];
    let mut command = stopline();
    let said =
        refusal(command.envs(variables).args(["--bind", "8080", "--config"]).arg(file.path()));
    let expected = [
        "did you mean cache_megabytes?",
        "got -1, but it must be a whole number from 0",
        "cors_origins (from ",
        "request_timeout_seconds (from STOPLINE_REQUEST_TIMEOUT_SECONDS): got \"1m\"",
        "threads (from STOPLINE_THREADS): is not a setting",
        "bind (from --bind): got \"8080\"",
    ];
    assert!(expected.iter().all(|words| said.contains(words)), "{said}");
}

#[test]
fn a_broken_file_is_refused_by_line_without_repeating_a_key() {
    let cases = [
        ("\napi_keys = [\"hunter2]", "line 2"),
        ("api_keys = \"hunter2\"", "must be a list"),
        ("api_keys = [\"hunter2 \"]", "no space"),
    ];
    for (text, words) in cases {
        let file = file(text);
        let said = refusal(stopline().args(["--bind", "127.0.0.1:0", "--config"]).arg(file.path()));
        assert!(said.contains(words) && !said.contains("hunter2"), "{said}");
    }
}

#[test]
fn a_port_in_use_is_refused_with_what_to_do() {
    let server = Server::start();
    let said = refusal(stopline().args(["--bind", &server.address]));
    assert!(said.contains(&server.address) && said.contains("--bind"), "{said}");
}
