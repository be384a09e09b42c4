//! How the page's files are served.

use std::path::Path;

use crate::harness::Server;

fn files_under(folder: &Path) -> Vec<std::path::PathBuf> {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let paths = paths.filter(|path| !path.file_name().unwrap().to_string_lossy().starts_with('.'));
    paths.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

#[test]
fn every_file_of_the_page_is_compiled_in_and_needs_no_key() {
    let server = Server::with(&[("api_keys", "a-key-for-this-test-alone")]);
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("web/explorer");
    let files = files_under(&folder);
    assert!(files.len() > 20);
    for file in files {
        let path = file.strip_prefix(&folder).unwrap().to_str().unwrap().replace('\\', "/");
        let (target, media_type) = match file.extension().unwrap().to_str().unwrap() {
            "html" => ("/".into(), "text/html"),
            "js" => (format!("/explorer/{path}"), "text/javascript"),
            "css" => (format!("/explorer/{path}"), "text/css"),
            "svg" => (format!("/explorer/{path}"), "image/svg+xml"),
            _ => (format!("/explorer/{path}"), "text/plain"),
        };
        let answer = server.get(&target);
        assert_eq!(answer.status, 200, "{path} is not among FILES in src/http/page.rs");
        assert!(answer.header("content-type").unwrap().starts_with(media_type), "{path}");
        assert!(answer.text == std::fs::read_to_string(&file).unwrap(), "{path}");
    }
    server.get("/explorer/missing.js").problem(404);
}

#[test]
fn the_page_may_run_nothing_inline_and_call_no_other_host() {
    let page = Server::start().get("/");
    let policy = page.header("content-security-policy").unwrap();
    assert!(policy.starts_with("default-src 'none';"));
    for directive in policy.split(';') {
        let mut sources = directive.split_whitespace().skip(1);
        assert!(sources.all(|source| ["'none'", "'self'", "'script'"].contains(&source)));
    }
}

#[test]
fn a_browser_keeps_the_files_only_while_they_are_current() {
    let server = Server::start();
    let first = server.get("/explorer/main.js");
    assert_eq!(first.header("cache-control"), Some("no-cache"));
    let again = |tag| server.send("GET", "/explorer/main.js", &[("if-none-match", tag)], "");
    let unchanged = again(first.header("etag").unwrap());
    assert_eq!((unchanged.status, unchanged.text.as_str()), (304, ""));
    assert_eq!(again("W/\"of-an-older-release\"").text, first.text);
}
