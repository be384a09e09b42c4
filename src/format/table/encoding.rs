//! This file detects a file's encoding, and decodes it to UTF-8.

use std::io::{self, Read, Seek};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::TableError;

const BLOCK: u64 = 1 << 16;
/// This many bytes of text are enough to tell code pages apart.
const MOST_EVIDENCE: usize = 1 << 16;

/// The first bytes of files that are not text, or not in an encoding that is read.
const UNREADABLE: [(&[u8], &str); 9] = [
    (b"\xD0\xCF\x11\xE0", "an Excel 97 workbook (.xls), or a workbook with a password"),
    (b"\xFF\xD8\xFF", "a JPEG picture"),
    (b"\x89PNG", "a PNG picture"),
    (b"PAR1", "in Parquet"),
    (b"\x28\xB5\x2F\xFD", "compressed with Zstandard"),
    (b"\xFD7zXZ", "compressed with xz"),
    (b"%PDF-", "a PDF"),
    (b"\xFF\xFE\0\0", "in UTF-32"),
    (b"\0\0\xFE\xFF", "in UTF-32"),
];

/// A file's encoding.
#[derive(Debug, Clone, Copy)]
pub(super) struct Detected {
    pub(super) encoding: &'static Encoding,
    /// A code page is not marked in a file, so it can only be inferred from the text.
    pub(super) is_guess: bool,
}

/// Finds the encoding. A byte-order mark decides first, then `given`, then the bytes themselves.
pub(super) fn detect(
    input: &mut (impl Read + Seek),
    given: Option<&'static Encoding>,
) -> Result<Detected, TableError> {
    let mut block = Vec::new();
    input.rewind()?;
    input.take(BLOCK).read_to_end(&mut block)?;
    if let Some((_, kind)) = UNREADABLE.iter().find(|(start, _)| block.starts_with(start)) {
        return Err(TableError::Unreadable(format!(
            "the file is {kind}; save it as CSV in UTF-8, or as a plain .xlsx workbook"
        )));
    }
    let marked = Encoding::for_bom(&block).map(|(encoding, _)| encoding);
    if let Some(encoding) = marked.or(given).or_else(|| unmarked_utf16(&block)) {
        return Ok(Detected { encoding, is_guess: false });
    }

    if is_binary(&block) {
        return Err(TableError::Unreadable(
            "the file is not text; save it as CSV in UTF-8, or as a plain .xlsx workbook".into(),
        ));
    }
    let mut evidence = Evidence::default();
    while !block.is_empty() && evidence.lines.len() < MOST_EVIDENCE {
        // Only whole lines are examined, so that no character is cut in two.
        let end = block.iter().rposition(is_line_end).map_or(block.len(), |last| last + 1);
        evidence.weigh(&block[..end]);
        block.drain(..end);
        input.take(BLOCK).read_to_end(&mut block)?;
    }
    Ok(evidence.verdict())
}

/// Decodes `input` to UTF-8 without a byte-order mark. Stray bytes are left for [`push_text`].
pub(super) fn decoded<R: Read + Seek>(
    mut input: R,
    encoding: &'static Encoding,
) -> io::Result<impl Read + use<R>> {
    input.rewind()?;
    Ok(DecodeReaderBytesBuilder::new()
        .encoding((encoding != UTF_8).then_some(encoding))
        .utf8_passthru(true)
        .strip_bom(true)
        .build(input))
}

/// Appends UTF-8, in which a stray byte is most likely a letter pasted in from Windows-1252.
pub(super) fn push_text(text: &mut String, bytes: &[u8]) {
    if let Ok(valid) = str::from_utf8(bytes) {
        return text.push_str(valid);
    }
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
}

fn is_line_end(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// A tenth of the bytes in a picture or an archive are control codes. A table has a stray few, or a
/// padding of zeros.
fn is_binary(start: &[u8]) -> bool {
    const FEWEST_CODES: usize = 16;
    let codes = start.iter().filter(|byte| matches!(byte, 1..=8 | 14..=31)).count();
    codes >= FEWEST_CODES && 20 * codes > start.len()
}

/// A table is mostly digits and separators, which in UTF-16 have a zero for every other byte.
fn unmarked_utf16(start: &[u8]) -> Option<&'static Encoding> {
    let zeros = |offset| start.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    match [zeros(0), zeros(1)].map(|count| 4 * count > start.len()) {
        [true, false] => Some(UTF_16BE),
        [false, true] => Some(UTF_16LE),
        _ => None,
    }
}

/// The lines that are not plain ASCII, from which a code page is inferred.
#[derive(Default)]
struct Evidence {
    lines: Vec<u8>,
}

impl Evidence {
    fn weigh(&mut self, lines: &[u8]) {
        if !lines.is_ascii() {
            let telling = lines.split_inclusive(is_line_end).filter(|line| !line.is_ascii());
            self.lines.extend(telling.flatten());
        }
    }

    fn verdict(&self) -> Detected {
        let (mut valid, mut stray) = (0, 0);
        for chunk in self.lines.utf8_chunks() {
            valid += chunk.valid().chars().filter(|letter| !letter.is_ascii()).count();
            stray += chunk.invalid().len();
        }
        // East Asian code pages make some valid sequences by chance, but far more that are not.
        if valid >= 2 * stray {
            return Detected { encoding: UTF_8, is_guess: false };
        }
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(&self.lines, true);
        Detected { encoding: detector.guess(None, Utf8Detection::Deny), is_guess: true }
    }
}
