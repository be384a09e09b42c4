//! Bearer keys, CORS, foreign pages and caches.

use crate::harness::{PAPER, Server, eventually};

const KEYS: (&str, &str) = ("api_keys", "first-secret, second-secret");

#[test]
fn keys_guard_all_but_the_probes_and_the_static_pages() {
    let server = Server::with(&[KEYS]);
    let specification = server.get("/openapi.yaml").text;
    let paths =
        specification.lines().filter_map(|line| line.strip_prefix("  /")?.strip_suffix(':'));
    let guarded: Vec<_> = paths.filter(|path| !["health", "ready"].contains(path)).collect();
    assert!(guarded.contains(&"price") && guarded.contains(&"metrics"));
    for path in guarded.iter().map(|path| format!("/{path}")) {
        let mut answers = vec![server.get(&path), server.post(&path, PAPER)];
        answers.retain(|answer| answer.status != 405);
        assert!(!answers.is_empty(), "{path}");
        for answer in answers {
            answer.problem(401);
            assert_eq!(answer.header("www-authenticate"), Some(r#"Bearer realm="stopline""#));
        }
    }
    for path in ["/health", "/ready", "/docs/", "/"] {
        assert!(server.get(path).status < 400, "{path}");
    }
}

#[test]
fn only_a_whole_key_is_accepted_and_none_is_logged() {
    let server = Server::with(&[KEYS, ("log_level", "debug")]);
    let cases = [
        ("Bearer first-secret", 200),
        ("bearer second-secret", 200),
        ("Bearer first-secre", 401),
        ("Bearer first-secret2", 401),
        ("Bearer ", 401),
        ("Basic first-secret", 401),
        ("first-secret", 401),
    ];
    for (credentials, status) in cases {
        let answer = server.send("POST", "/boundary", &[("authorization", credentials)], PAPER);
        assert_eq!(answer.status, status, "{credentials}");
        let is_named = answer
            .header("www-authenticate")
            .is_some_and(|it| it.ends_with(r#"error="invalid_token""#));
        assert_eq!(is_named, status == 401 && credentials.starts_with("Bearer f"), "{credentials}");
    }
    let log = eventually("the log", || Some(server.log()).filter(|log| log.len() > cases.len()));
    assert!(!format!("{log:?}").contains("secre"));
}

#[test]
fn cors_is_off_until_an_origin_is_named() {
    const ORIGIN: &str = "https://risk.example.com";
    let allowed = |server: &Server, method, origin| {
        let headers = [("origin", origin), ("access-control-request-method", "GET")];
        let answer = server.send(method, "/price", &headers, "");
        answer.header("access-control-allow-origin").map(String::from)
    };
    let (closed, open) = (Server::start(), Server::with(&[KEYS, ("cors_origins", ORIGIN)]));
    // A preflight carries no key, and a page must be able to read the 401 that follows.
    for method in ["OPTIONS", "GET"] {
        assert_eq!(allowed(&closed, method, ORIGIN), None);
        assert_eq!(allowed(&open, method, ORIGIN).as_deref(), Some(ORIGIN));
        assert_eq!(allowed(&open, method, "https://other.example.com"), None);
    }
}

#[test]
fn an_origin_may_be_listed_with_its_schemes_own_port() {
    let server = Server::with(&[(
        "cors_origins",
        "https://a.example:443,http://b.example:80,http://c.example:443",
    )]);
    let is_allowed = |origin| {
        server
            .send("GET", "/health", &[("origin", origin)], "")
            .header("access-control-allow-origin")
            == Some(origin)
    };
    assert!(
        ["https://a.example", "http://b.example", "http://c.example:443"]
            .into_iter()
            .all(is_allowed)
    );
    assert!(!is_allowed("http://c.example"));
}

#[test]
fn a_foreign_page_cannot_post_and_so_cannot_move_the_latest_surface() {
    let server = Server::with(&[("cors_origins", "https://risk.example")]);
    let own = format!("http://{}", server.address);
    let post = |headers: &[(&str, &str)]| server.send("POST", "/boundary", headers, PAPER);
    let foreign: [&[_]; 4] = [
        &[("origin", "https://other.example"), ("content-type", "text/plain")],
        &[("origin", "null")],
        &[("origin", "http://127.0.0.1:1")],
        &[("origin", "http://127.0.0.1:1"), ("sec-fetch-site", "same-site")],
    ];
    foreign.iter().for_each(|headers| drop(post(headers).problem(403)));
    server.get("/price?r=0.05&x=90").problem(409);
    let welcome: [&[_]; 4] = [
        &[("origin", own.as_str())],
        &[("origin", "https://risk.example"), ("sec-fetch-site", "cross-site")],
        // The service's own page, behind a proxy that replaces the Host header.
        &[("origin", "https://proxy.example"), ("sec-fetch-site", "same-origin")],
        &[("origin", "http://proxy.example"), ("x-forwarded-host", "proxy.example")],
    ];
    welcome.iter().for_each(|headers| drop(post(headers).ok()));
}

#[test]
fn no_cache_may_keep_an_answer_or_an_error() {
    let server = Server::start();
    let (unnamed, _) = (server.get("/price?r=0.05&x=90"), server.post("/boundary", PAPER));
    for answer in
        [unnamed, server.get("/price?r=0.05&x=90"), server.get("/boundary"), server.get("/ready")]
    {
        assert_eq!(answer.header("cache-control"), Some("no-store"));
    }
    for page in ["/", "/docs/", "/openapi.yaml"] {
        assert!(server.get(page).header("cache-control").unwrap().starts_with("no-"), "{page}");
    }
}
