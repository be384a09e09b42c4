//! Notices go in one response header, as a JSON array of strings in ASCII.

use axum::http::{HeaderName, HeaderValue};
use axum::response::Response;

use crate::request::Notice;

pub(super) const HEADER: HeaderName = HeaderName::from_static("stopline-notices");
pub(super) const DESCRIPTION: &str = "How the request was read, where another reading was \
    possible: a JSON array of strings, in ASCII. Absent if there is nothing to say.";

/// nginx, the strictest of the usual proxies, takes 4 KB for all of a response's headers.
const MOST_BYTES: usize = 2560;
/// This limit leaves room for the other notices after one that quotes many names outside ASCII.
const MOST_BYTES_EACH: usize = 1024;
const MOST_NOTICES: usize = 16;
/// This room is kept for the last entry, which counts the notices left out, and the closing bracket.
const CLOSING_BYTES: usize = 64;

/// Adds the header of `notices` to `response`, if there are any.
pub(super) fn attach(mut response: Response, notices: &[Notice]) -> Response {
    if !notices.is_empty() {
        let value = HeaderValue::try_from(array(notices)).expect("only printable ASCII is left");
        response.headers_mut().insert(HEADER, value);
    }
    response
}

fn array(notices: &[Notice]) -> String {
    let (mut entries, mut bytes) = (Vec::new(), CLOSING_BYTES);
    for entry in notices.iter().take(MOST_NOTICES).map(|notice| string(notice.as_str())) {
        bytes += entry.len() + 1;
        if bytes > MOST_BYTES {
            break;
        }
        entries.push(entry);
    }
    if entries.len() < notices.len() {
        let left = notices.len() - entries.len();
        entries.push(format!("\"and {left} more, which this header has no room for\""));
    }
    format!("[{}]", entries.join(","))
}

fn string(text: &str) -> String {
    let mut json = String::from('"');
    for letter in text.chars() {
        if json.len() >= MOST_BYTES_EACH {
            json += "...";
            break;
        }
        match letter {
            '"' | '\\' => json.extend(['\\', letter]),
            ' '..='~' => json.push(letter),
            _ => {
                json.extend(letter.encode_utf16(&mut [0; 2]).iter().map(|u| format!("\\u{u:04x}")))
            }
        }
    }
    json + "\""
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read_back(notices: &[Notice]) -> Vec<String> {
        let response = attach(Response::default(), notices);
        let header = response.headers()[HEADER].to_str().expect("ASCII");
        assert!(header.len() <= MOST_BYTES);
        serde_json::from_str(header).unwrap()
    }

    #[test]
    fn any_text_comes_back_through_a_json_reader() {
        let texts = [r#"column "a\b", 満期 or 📈"#, "plain"];
        assert_eq!(read_back(&texts.map(Notice::new)), texts);
    }

    #[test]
    fn header_is_bounded_and_counts_what_it_leaves_out() {
        let many = read_back(&vec![Notice::new("short"); 100]);
        assert_eq!((many.len(), &many[16][..11]), (17, "and 84 more"));
        let long = read_back(&vec![Notice::new("満".repeat(5000)); 5]);
        assert!(long[0].ends_with("満...") && long[2].starts_with("and 3 more"), "{long:?}");
    }
}
