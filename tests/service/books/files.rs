//! Files as people save them, through both the route and the command.

use encoding_rs::{Encoding, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};

use super::{MARKET, PAPER_PRICE, Sheet, assert_refused, command, priced, text};
use crate::harness::{PAPER_QUERY, Server};

const CLEAN: &str = "\
trade,option_type,strike,valuation_date,expiry,volatility,correlation,r,x,desk
A-1,put,100,2027-01-15,2028-01-15,0.4,0.5,0.0478,82.11,Zürich Süd
A-2,put,2800,2027-01-15,2027-04-03,0.225,-0.25,0.0478,2912.5,\"hedge, long\"
A-3,call,95.5,2027-01-15,2027-01-15,0.35,0.5,0.0478,101.25,
";
const RATES: &str = "kappa=0.3&theta=0.05&beta=0.01";

fn encoded(text: &str, encoding: &'static Encoding) -> Vec<u8> {
    encoding.encode(text).0.into_owned()
}

#[test]
fn every_form_of_a_book_gives_the_result_of_the_clean_file() {
    let server = Server::start();
    let expected = priced(&server, RATES, CLEAN);
    let sheet = Sheet::new(&expected);
    assert!((sheet.number("price", 0) - PAPER_PRICE).abs() < 1e-4);
    assert_eq!((sheet.number("price", 2), sheet.column("error")), (5.75, vec![""; 3]));

    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    let separated = |by: &str| CLEAN.replace(',', by).replace(&format!("{by} long"), ", long");
    let continental = "\
        Bestand;;\n;;\ntrade;Option Type;STRIKE;Valuation-Date;Expiry;Volatility (%);Rho;Rate;Spot;desk\n\
        A-1;P;100,00;15.01.2027;15.01.2028;40;0,5;4,78%;82,11 €;Zürich Süd\n\
        A-2;Put;2.800;15.01.2027;03.04.2027;22,5;−0,25;4,78 %;2\u{A0}912,5;hedge, long\n\
        A-3;C;95,5;15.01.2027;15.01.2027;35;0,5;0,0478;101,25\n;;;;\n";
    let american = "\
        trade, option_type, K, valuation_date, expiry, sigma, rho, r, x, desk\n\
        A-1, PUT, $100.00, 1/15/2027, \"Jan 15, 2028\", 40%, .5, 4.78E-02, 82.11, Zürich Süd\n\n\
        A-2, p, \"2,800\", 15-Jan-27, 04/03/2027, 22.5%, (0.25), 0.0478, \"2,912.50\", \"hedge, long\"\n\
        A-3, call, 95.5, 46402, 2027-01-15 00:00:00, 0.35, 0.5, 0.0478, 101.25,";
    let forms: [(&str, Vec<u8>); 14] = [
        ("byte-order mark", format!("\u{FEFF}{CLEAN}").into()),
        ("UTF-16 with tabs", utf16(&format!("\u{FEFF}{}", separated("\t")), u16::to_le_bytes)),
        ("UTF-16 with no mark", utf16(CLEAN, u16::to_be_bytes)),
        ("code page", encoded(CLEAN, WINDOWS_1252)),
        ("Windows line ends", CLEAN.replace('\n', "\r\n").into()),
        ("old Mac line ends", CLEAN.replace('\n', "\r").into()),
        ("semicolons", format!("sep=;\n{}", separated(";")).into()),
        ("bars", separated("|").into()),
        (
            "title",
            format!("Book of \"15 January\nvaluation_date,2027-01-15\n\n{CLEAN}\n  \n").into(),
        ),
        ("code fence", format!("```csv\n{CLEAN}```\n").into()),
        ("trailing separators", CLEAN.replace('\n', ",\n").into()),
        (
            "header again",
            CLEAN.replace("A-3", &format!("{}\nA-3", CLEAN.lines().next().unwrap())).into(),
        ),
        ("continental", continental.into()),
        ("american", american.into()),
    ];
    for (form, book) in forms {
        assert_eq!(priced(&server, RATES, book), expected, "{form}");
    }
}

#[test]
fn code_page_is_inferred_aloud_and_an_option_overrides_it() {
    let server = Server::start();
    let query = format!("{PAPER_QUERY}&r=0.05");
    for (desk, encoding) in [("Московская биржа", WINDOWS_1251), ("東京のデスク", SHIFT_JIS)]
    {
        let book = encoded(&format!("x,desk\n90,{desk}\n"), encoding);
        let answer = server.post(&format!("/price?{query}"), &book);
        assert_eq!(answer.header("stopline-encoding"), Some(encoding.name()));
        assert_eq!(Sheet::of(&answer).column("desk"), [desk]);
        assert!(text(&command(&["-"], &query, &book).stderr).contains(encoding.name()));
    }
    let told = priced(&server, &format!("{query}&encoding=cp1251"), b"x,desk\n90,Z\xFCrich\n");
    assert_eq!(Sheet::new(&told).column("desk"), ["Zьrich"]);
    assert_eq!(
        server.post(&format!("/price?{query}&encoding=morse"), "x\n90\n").faults()[0].0,
        "encoding"
    );
}

#[test]
fn ambiguous_cell_is_an_error_that_names_the_option_which_settles_it() {
    let server = Server::start();
    let query = format!("sigma=0.4&valuation_date=2027-03-04&{MARKET}");
    let book = "K;x;expiry\n2.800;1;2027-03-04\n100;1;03/04/2027\n100;1;2027-03-04\n";
    let unsettled = Sheet::new(&priced(&server, &query, book));
    let errors = unsettled.column("error");
    assert!(
        errors[0].starts_with("line 2, column 1 (strike)") && errors[0].contains("option decimal"),
        "{errors:?}"
    );
    assert!(
        errors[1].starts_with("line 3, column 3 (expiry)") && errors[1].contains("date_order"),
        "{errors:?}"
    );
    assert_eq!(unsettled.column("price"), ["", "", "99"]);

    let settled =
        Sheet::new(&priced(&server, &format!("{query}&decimal=comma&date_order=mdy"), book));
    assert_eq!(settled.column("price"), ["2799", "99", "99"]);
    let quoted = Sheet::new(&priced(&server, &query, "K,x,expiry\n\"2,800\",1,2027-03-04\n"));
    assert!(quoted.column("error")[0].contains("option decimal"));
}

#[test]
fn date_outside_a_table_may_have_any_spelling_that_reads_one_way() {
    let server = Server::start();
    let get = |expiry: &str| {
        let dates = format!("valuation_date=2027-01-15&expiry={expiry}");
        server.get(&format!("/price?K=100&sigma=0.4&x=82.11&{MARKET}&{dates}"))
    };
    for expiry in ["15+Jan+2028", "15.01.2028", "1/15/2028", "2028/01/15"] {
        assert!((get(expiry).ok()["price"].as_f64().unwrap() - PAPER_PRICE).abs() < 1e-4);
    }
    for expiry in ["03/04/2028", "46767", "2028-01-15T25:00"] {
        assert_eq!(get(expiry).faults()[0].0, "expiry");
    }
}

#[test]
fn date_under_maturity_hears_of_expiry() {
    let query = format!("K=100&sigma=0.4&{MARKET}");
    let sheet = Sheet::new(&priced(&Server::start(), &query, "x,maturity\n90,2027-06-18\n"));
    assert!(sheet.column("error")[0].ends_with("must be named expiry"));
}

#[test]
fn last_row_of_a_long_file_settles_the_first() {
    let plain = "100;1;2027-04-03\n".repeat(70_000);
    let book = format!("K;x;expiry\n2.800;1;03/04/2027\n{plain}99,5;1;25/04/2027\n");
    let output = command(&["-"], &format!("sigma=0.4&valuation_date=2027-04-03&{MARKET}"), book);
    assert!(output.status.success());
    assert!(text(&output.stdout).lines().nth(1).unwrap().starts_with("2800,1,2027-04-03,"));
}

#[test]
fn row_whose_cells_have_shifted_is_not_priced() {
    let book = "K,x,note\n1,250,90,\n100\n100,90\r100,n/a,\"two\nlines\"\n100,-1,\n";
    let sheet = Sheet::new(&priced(&Server::start(), &format!("T=0&sigma=0.4&{MARKET}"), book));
    assert_eq!(sheet.column("price"), ["", "", "10", "", ""]);
    let starts = [
        "line 2: has 4 cells",
        "line 3: has 1 cells",
        "",
        "line 5, column 2 (x)",
        "line 7, column 2 (x)",
    ];
    for (error, start) in sheet.column("error").into_iter().zip(starts) {
        assert!(error.starts_with(start), "{error}");
    }
}

#[test]
fn unknown_columns_pass_through_in_order_and_never_clash_or_run() {
    let book = ",T,t,Price,theta,date,error,=cmd,note,note\n0,1,1,-3.5,0.05,today,@x,+1+1,a,b\n";
    let query = "K=100&sigma=0.4&rho=0.5&kappa=0.3&beta=0.01&r=0.05&x=90";
    let result = priced(&Server::start(), query, book);
    let lines: Vec<_> = result.lines().collect();
    let header = "column_1,maturity,t,input_Price,long_run_rate,date,input_error,'=cmd,note,input_note,surface_id,r,x,price,";
    assert!(lines[0].starts_with(header), "{result}");
    assert!(lines[1].starts_with("0,1,1,-3.5,0.05,today,'@x,'+1+1,a,b,"), "{result}");
}

#[test]
fn gamma_is_cirs_parameter_unless_it_stands_among_greeks() {
    let server = Server::start();
    let query = "K=100&T=0&sigma=0.4&rho=0.5&kappa=0.3&r=0.05&x=90";
    let cir = Sheet::new(&priced(&server, query, "model,theta,gamma\ncir,0.05,0.1\n"));
    assert_eq!((cir.column("rate_volatility"), cir.column("gamma")), (vec!["0.1"], vec!["0"]));
    let report = "q,delta,gamma,theta\n0,-0.6,0.01,-0.02\n";
    let risk = Sheet::new(&priced(&server, &format!("{query}&theta=0.05&beta=0.01"), report));
    assert_eq!((risk.column("input_theta"), risk.column("error")), (vec!["-0.02"], vec![""]));
}

#[test]
fn column_that_may_be_a_field_in_disguise_refuses_the_book() {
    let server = Server::start();
    assert_refused(
        &server,
        "x,volatilty\n90,0.4\n",
        422,
        "line 1, column 2, looks like volatility",
    );
    assert_refused(&server, "x,Div\n90,1.5\n", 422, "looks like dividends");
    assert_refused(&server, "x,Type\n90,K\n", 422, "looks like option_type");
    assert_refused(&server, "x,maturity (days)\n90,30\n", 422, "looks like maturity");
    assert_refused(&server, "x,K,strike\n90,1,2\n", 422, "second column for strike");
}

#[test]
fn file_that_is_no_book_is_refused_with_the_cause() {
    let server = Server::start();
    assert_refused(&server, CLEAN.replace('\n', ""), 400, "--data-binary");
    assert_refused(&server, "x8090", 400, "--data-binary");
    assert_refused(&server, "x,DTB3\n", 400, "no rows below it");
    assert_refused(&server, "1,2\n3,4\n", 400, "no header");
    assert_refused(&server, b"PK\x03\x04workbook", 400, "save it as CSV");
    assert_refused(&server, "", 400, "empty");
    assert_refused(
        &server,
        format!("x,note\n1,{}\n", "a".repeat(300_000)),
        400,
        "line 2 is longer",
    );
}
