//! `/file-kind`, which tells a client where to send a file.

use serde_json::json;

use crate::books::example;
use crate::harness::Server;

#[test]
fn headers_show_the_kind_of_a_file() {
    let server = Server::start();
    for (kind, file) in [
        (Some("book"), "Symbol;Stock price\nXYZ270319C00100000;102,4\n"),
        (Some("book"), "Strike Price,Expiration,Volatility (%),Underlying Price\n"),
        (Some("chain"), "Underlying,Basispreis,Geld,Brief\nT,20,1.5,1.6\n"),
        (Some("chain"), "Strike,Bid,Ask,Volatility,Underlying Price\n"),
        (Some("parameters"), r#"{"rate": 0.04"#),
        (Some("yields"), "date,tenor,yield\n2027-01-15,3M,4.2\n"),
        (Some("rate_history"), "DATE,EFFR\n2027-01-15,4.2\n"),
        (Some("stock_history"), "Price,Close,Open\nTicker,X,X\n2027-01-15,90,91\n"),
        (Some("dividend_history"), "caldt,dividend\n2027-01-15,1.5\n"),
        (Some("parameters"), r#"{"strike": 100, "price": 5, "rate_volatility": 0}"#),
        (Some("portfolio"), "Symbol,Qty,Mark\nXYZ270319C00100000,-2,4.1\n"),
        (Some("portfolio"), r#"[{"symbol": "XYZ", "quantity": 200}]"#),
        (Some("book"), "quantity,strike,maturity,volatility,spot\n"),
        (Some("chain"), "Symbol,Bid,Ask,Size\nXYZ270319C00100000,4,4.2,10\n"),
        (None, r#"{"rows": [{"x": 90}]}"#),
        (None, "name,amount\nrent,900\n"),
        (None, "PK\x03\x04damaged"),
        (None, ""),
    ] {
        let expected = json!({"kind": kind, "sheets": []});
        assert_eq!(server.post("/file-kind", file).ok(), expected, "{file}");
    }
    for (kind, name) in
        [("book", "book.csv"), ("chain", "chain.csv"), ("parameters", "market.json")]
    {
        let file = std::fs::read(example(name)).unwrap();
        assert_eq!(server.post("/file-kind", file).ok()["kind"], kind);
    }
}

#[test]
fn vendors_documents_are_chains_and_brokers_exports_are_portfolios() {
    let (server, mut count) = (Server::start(), 0);
    for (kind, folder, ending) in
        [("chain", "inputs", "_json.json"), ("portfolio", "positions", ".csv")]
    {
        let folder = format!("{}/tests/data/{folder}", env!("CARGO_MANIFEST_DIR"));
        for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            if path.to_str().unwrap().ends_with(ending) {
                let described = server.post("/file-kind", std::fs::read(&path).unwrap()).ok();
                assert_eq!(described["kind"], kind, "{path:?}");
                count += 1;
            }
        }
    }
    assert_eq!(count, 13);
}
