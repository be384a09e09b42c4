//! `.xlsx` workbooks, written here from the standard's XML, through the route and the command.

use std::io::{Cursor, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::{MARKET, Sheet, assert_refused, notices, priced};
use crate::harness::Server;

const RELATIONSHIPS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
/// Style 1 is a date, 2 a percentage, and 3 a number with a label that only looks like one.
const STYLES: &str = r#"<styleSheet><numFmts><numFmt numFmtId="164" formatCode="0.0&quot;%&quot;"/>
    </numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="10"/><xf numFmtId="164"/>
    </cellXfs></styleSheet>"#;

fn archive(parts: &[(String, String)]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        zip.start_file(name.as_str(), SimpleFileOptions::default().compression_level(Some(1)))
            .unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

#[derive(Default)]
struct Parts<'a> {
    /// The name of each, and the content of its `sheetData`.
    sheets: &'a [(&'a str, String)],
    strings: &'a str,
    styles: Option<&'a str>,
    is_1904: bool,
}

fn workbook(Parts { sheets, strings, styles, is_1904 }: Parts) -> Vec<u8> {
    let link = |id: usize, kind: &str, target: &str| {
        format!(r#"<Relationship Id="r{id}" Type="{RELATIONSHIPS}/{kind}" Target="{target}"/>"#)
    };
    let (mut parts, mut tabs, mut links) = (Vec::new(), String::new(), String::new());
    for (id, (name, rows)) in sheets.iter().enumerate() {
        let path = format!("worksheets/sheet{id}.xml");
        tabs += &format!(r#"<sheet name="{name}" r:id="r{id}"/>"#);
        links += &link(id, "worksheet", &path);
        parts.push((
            format!("xl/{path}"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        ));
    }
    let root = link(0, "officeDocument", "xl/workbook.xml");
    let book = format!(r#"<workbookPr date1904="{is_1904}"/><sheets>{tabs}</sheets>"#);
    parts.extend([
        ("_rels/.rels".into(), format!("<Relationships>{root}</Relationships>")),
        ("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{links}</Relationships>")),
        ("xl/workbook.xml".into(), format!("<workbook>{book}</workbook>")),
        ("xl/styles.xml".into(), styles.unwrap_or(STYLES).into()),
        ("xl/sharedStrings.xml".into(), format!("<sst>{strings}</sst>")),
    ]);
    archive(&parts)
}

pub fn of_one_sheet(rows: String) -> Vec<u8> {
    workbook(Parts { sheets: &[("Sheet1", rows)], ..Parts::default() })
}

/// Lines of cells between bars. A cell is a number, a number with `@` and its style, XML, or text.
pub fn rows(lines: &str) -> String {
    let cell = |text: &str| match text.split_once('@') {
        Some((number, style)) => format!(r#"<c s="{style}"><v>{number}</v></c>"#),
        None if text.is_empty() => "<c/>".into(),
        None if text.starts_with('<') => text.into(),
        None if text.parse::<f64>().is_ok() => format!("<c><v>{text}</v></c>"),
        None => format!(r#"<c t="inlineStr"><is><t>{}</t></is></c>"#, text.trim_matches('\'')),
    };
    let row = |line: &str| format!("<row>{}</row>", line.split('|').map(cell).collect::<String>());
    lines.lines().map(row).collect()
}

#[test]
fn workbook_gives_the_result_of_the_same_book_in_csv() {
    let server = Server::start();
    let csv = "trade,option_type,K,valuation_date,expiry,sigma,x,open,since\n\
        Zürich,call,80,2027-01-15,2027-01-15,0.07,82.125,TRUE,2026-03-02 09:30:00\n\
        A-2,put,2800,2027-01-15,2027-01-15,0.225,2700,FALSE,\n";
    for (is_1904, day) in [(false, 46402), (true, 44940)] {
        let lines = format!(
            "Positions\n\ntrade|option_type|K|valuation_date|expiry|Volatility (%)|x|open|since\n\
            <c t=\"s\"><v>0</v></c>|call|<c><f>40*2</f><v>80</v></c>|{day}@1|{day}|0.07@2|82.125|\
            <c t=\"b\"><v>1</v></c>|{}.395833333336@1\n\
            A-2|put|'2800'|{day}@1|15 Jan 2027|22.5@3|2700|<c t=\"b\"><v>0</v></c>",
            day - 319
        );
        let (sheets, strings) = (&[("Book", rows(&lines))], "<si><t>Zürich</t></si>");
        let file = workbook(Parts { sheets, strings, is_1904, ..Parts::default() });
        let result = priced(&server, MARKET, file);
        assert_eq!(result, priced(&server, MARKET, csv));
        assert_eq!(Sheet::new(&result).column("price"), ["2.125", "100"]);
    }
}

#[test]
fn true_number_keeps_its_meaning_among_numbers_typed_with_a_comma() {
    let file = of_one_sheet(rows("K|x\n102.125|99,5\n'2.800'|2.700,5"));
    let result = priced(&Server::start(), &format!("T=0&sigma=0.4&{MARKET}"), file);
    assert_eq!(Sheet::new(&result).column("strike"), ["102.125", "2800"]);
}

#[test]
fn error_or_formula_without_a_value_fails_its_row_and_is_no_blank() {
    let server = Server::start();
    let lines = "x|q\n90|<c t=\"e\"><v>#N/A</v></c>\n\n90|<c><f>B1/2</f><v/></c>\n90|";
    let (file, query) = (of_one_sheet(rows(lines)), format!("K=100&T=0&sigma=0.4&{MARKET}"));
    let sheet = Sheet::new(&priced(&server, &query, &file));
    let errors = sheet.column("error");
    assert!(errors[0].starts_with("line 2, column 2") && errors[0].contains("#N/A"), "{errors:?}");
    assert!(errors[1].starts_with("line 4, column 2") && errors[1].contains("SAVED"), "{errors:?}");
    assert_eq!(sheet.column("price"), ["", "", "10"]);
    assert!(notices(&server, &query, &file).contains("no saved value"));
}

#[test]
fn sheet_is_the_one_with_a_header_unless_it_is_named() {
    let server = Server::start();
    let sheets =
        &[("Cover", rows("Q3")), ("Puts", rows("K|x\n100|90")), ("1", rows("K|x\n100|80"))];
    let file = workbook(Parts { sheets, ..Parts::default() });
    let query = |more: &str| format!("T=0&sigma=0.4&{MARKET}{more}");
    for (more, price) in [("", "10"), ("&sheet=puts", "10"), ("&sheet=3", "20"), ("&sheet=1", "20")]
    {
        assert_eq!(Sheet::new(&priced(&server, &query(more), &file)).column("price"), [price]);
    }
    assert!(notices(&server, &query(""), &file).contains(r#"read the sheet "Puts""#));
    assert_eq!(notices(&server, &query("&sheet=Puts"), &file), "");
    let described = serde_json::json!({"kind": "book", "sheets": ["Cover", "Puts", "1"]});
    assert_eq!(server.post("/file-kind", &file).ok(), described);
    let problem = server.post(&format!("/price?{}", query("&sheet=Calls")), &file).problem(400);
    assert!(problem["detail"].as_str().unwrap().contains(r#"it has "Cover", "Puts", "1""#));
}

#[test]
fn small_workbook_that_would_take_much_is_refused_by_a_named_limit() {
    let server = Server::start();
    let header = rows("K|x");
    let corner = r#"<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>"#;
    let sparse = format!("{header}{}{corner}", rows(&"100|90\n".repeat(300)));
    assert_refused(&server, of_one_sheet(sparse), 413, "4000000 cells");

    let long = format!("<si><t>{}</t></si>", "a".repeat(200_000));
    let repeated = header.clone() + &rows(&"100|90|<c t=\"s\"><v>0</v></c>\n".repeat(1400));
    let file = workbook(Parts { sheets: &[("A", repeated)], strings: &long, ..Parts::default() });
    assert_refused(&server, file, 413, "256 MB");

    let sheets = &[("A", header.clone())];
    let strings = &"<si/>".repeat(200_000);
    assert_refused(&server, workbook(Parts { sheets, strings, ..Parts::default() }), 413, "memory");
    let styles = STYLES
        .replace("0.0&quot;", &"0".repeat(50_000))
        .replace(r#"<xf numFmtId="164"/>"#, &r#"<xf numFmtId="164"/>"#.repeat(2000));
    let file = workbook(Parts { sheets, styles: Some(&styles), ..Parts::default() });
    assert_refused(&server, file, 413, "memory");

    // The unpacked size stands 24 bytes into a part's entry in the archive's directory.
    let with_size = |size: u32| {
        let mut file = of_one_sheet(header.clone());
        let entry = file.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
        file[entry + 24..entry + 28].copy_from_slice(&size.to_le_bytes());
        file
    };
    assert_refused(&server, with_size(1 << 30), 413, "256 MB");
    assert_refused(&server, with_size(10), 400, "damaged");
}

#[test]
fn other_kinds_of_file_are_named() {
    let server = Server::start();
    let with_part = |name: &str| archive(&[(name.into(), "<a/>".into())]);
    assert_refused(&server, with_part("content.xml"), 400, ".ods");
    assert_refused(&server, with_part("xl/workbook.bin"), 400, ".xlsb");
    let two = archive(&["a.csv", "b.csv"].map(|name| (name.into(), "K,x".into())));
    assert_refused(&server, two, 400, "a zip archive of 2 files");
    assert_refused(
        &server,
        b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1 Root Entry",
        400,
        "(.xls), or a workbook with a password",
    );
    assert_refused(&server, &of_one_sheet(rows("K|x"))[..200], 400, "damaged");
    assert_refused(&server, of_one_sheet(rows("a|b")), 400, "no header");
}
