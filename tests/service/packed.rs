//! Files in gzip, and the limits on what a packed file or a workbook may hold.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::books::workbooks::of_one_sheet;
use crate::books::{run, text};
use crate::harness::Server;

const MARKET: &str = "rate=0.04&rate_volatility=0&spot=102.4&valuation_date=2027-01-15";
const CHAIN: &str = "symbol,bid,ask\nXYZ270319P00100000,3.55,3.65\n";
const BOOK: &str = "strike,maturity,volatility\n100,1,0.3\n";

fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn a_packed_file_gives_the_result_of_its_contents_by_every_door() {
    let server = Server::start();
    for (route, file) in [("chain", CHAIN), ("price", BOOK)] {
        let target = format!("/{route}?{MARKET}");
        let plain = server.post(&target, file);
        assert_eq!(plain.header("stopline-failed-rows"), Some("0"));
        assert_eq!(server.post(&target, gzip(file)).text, plain.text);
        assert_eq!(text(&run(&[route, "-"], MARKET, gzip(file)).stdout), plain.text);
    }
    assert_eq!(server.post("/file-kind", gzip(CHAIN)).ok()["kind"], "chain");
}

#[test]
fn a_file_past_a_limit_is_refused_by_its_name() {
    let server = Server::start();
    let cut_short = gzip(CHAIN)[..30].to_vec();
    for (file, status, cause) in [
        (gzip(vec![b'x'; 80 << 20]), 413, "unpacks to more than"),
        (gzip(CHAIN.to_owned() + &",,\n".repeat(1_100_000)), 413, "1048576 empty rows"),
        (gzip(gzip(CHAIN)), 413, "packed twice"),
        (cut_short, 400, "cut short"),
        (of_one_sheet("<a>".repeat(1000)), 413, "64 tags inside one another"),
        (of_one_sheet("<row/>".repeat(1_100_000)), 413, "1048576 rows"),
        (b"\xFF\xD8\xFF\xE0,strike,bid\n".to_vec(), 400, "a JPEG picture"),
    ] {
        let problem = server.post(&format!("/chain?{MARKET}"), file).problem(status);
        assert!(problem["detail"].as_str().unwrap().contains(cause), "{cause}: {problem}");
    }
}
