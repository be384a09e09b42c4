//! This file recognises a workbook's zip archive, and measures it before any of it is kept.

use std::io::{BufReader, Cursor, Read, Seek};

use calamine::DataRef;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::limits::{
    self, MOST_CELLS, MOST_DEPTH, MOST_ELEMENT_BYTES, MOST_OTHER_TAGS, MOST_PARTS, MOST_ROWS,
    MOST_UNPACKED_BYTES,
};
use crate::engine::Cancel;
use crate::format::table::TableError;

const ZIP: &[u8] = b"PK\x03\x04";

/// Whether `input` is a zip archive, as every `.xlsx` file is.
pub(in crate::format::table) fn is_package(
    input: &mut (impl Read + Seek),
) -> Result<bool, TableError> {
    let mut start = Vec::new();
    input.rewind()?;
    input.take(ZIP.len() as u64).read_to_end(&mut start)?;
    Ok(start == ZIP)
}

/// The most memory that reading `file` can take beyond its own bytes, if it is a workbook.
pub(crate) fn workbook_memory(file: &[u8]) -> usize {
    let archive = Some(file).filter(|file| file.starts_with(ZIP));
    let unpacked = archive.and_then(|file| open(Cursor::new(file)).ok()).map(|opened| opened.1);
    unpacked.map_or(0, limits::memory_allowance)
}

/// What a first pass over a workbook's parts shows.
#[derive(Debug, Clone, Copy)]
pub(super) struct PackageFacts {
    /// The memory that the workbook may take, and how much of that its strings and styles do.
    pub(super) allowance: usize,
    pub(super) spent: usize,
    /// Whether its writer calculated no formula, and asks the next spreadsheet that opens it to.
    pub(super) is_uncalculated: bool,
    pub(super) has_merged_cells: bool,
}

impl PackageFacts {
    /// Whether a formula that has this `value` was never calculated. XlsxWriter, and so pandas, stores 0.
    pub(super) fn is_no_value(self, value: &DataRef<'_>) -> bool {
        match value {
            DataRef::Empty => true,
            DataRef::Float(number) => self.is_uncalculated && *number == 0.0,
            DataRef::DateTime(moment) => self.is_uncalculated && moment.as_f64() == 0.0,
            _ => false,
        }
    }
}

/// Reads through every part of `input`, and refuses it at the first limit that it passes.
pub(super) fn weigh(input: impl Read + Seek, cancel: &Cancel) -> Result<PackageFacts, TableError> {
    let (mut archive, unpacked) = open(input)?;
    let (allowance, mut tally) = (limits::memory_allowance(unpacked), PartTally::default());
    for index in 0..archive.len() {
        let name =
            archive.by_index_raw(index).map_err(limits::damaged)?.name_raw().to_ascii_lowercase();
        if name.ends_with(b".xml") || name.ends_with(b".rels") {
            let part = archive.by_index(index).map_err(limits::damaged)?;
            let size = part.size();
            tally.add(part, size, allowance, cancel)?;
        }
    }
    if !tally.has_sheets {
        return Err(other_kind("a zip archive, but no workbook", "unpack it"));
    }
    let PartTally { is_uncalculated, has_merged_cells, .. } = tally;
    Ok(PackageFacts { allowance, spent: tally.memory(), is_uncalculated, has_merged_cells })
}

/// The archive, and the size that its parts declare.
fn open<R: Read + Seek>(mut input: R) -> Result<(ZipArchive<R>, u64), TableError> {
    input.rewind()?;
    let mut archive = ZipArchive::new(input).map_err(limits::damaged)?;
    if archive.len() > MOST_PARTS {
        return Err(limits::too_large(format!("has more than {MOST_PARTS} parts")));
    }
    let mut unpacked = 0_u64;
    for index in 0..archive.len() {
        let part = archive.by_index_raw(index).map_err(limits::damaged)?;
        let resave = "save it as CSV, or as .xlsx";
        match part.name_raw() {
            _ if part.encrypted() => Err(other_kind("an encrypted zip archive", "unpack it")),
            b"content.xml" => Err(other_kind("an OpenDocument file, such as .ods", resave)),
            b"xl/workbook.bin" => Err(other_kind("a binary workbook (.xlsb)", resave)),
            b"Index/Document.iwa" => Err(other_kind("a Numbers document", resave)),
            _ => Ok(()),
        }?;
        unpacked = unpacked.saturating_add(part.size());
    }
    if unpacked > MOST_UNPACKED_BYTES {
        return Err(limits::unpacks_too_far());
    }
    Ok((archive, unpacked))
}

fn other_kind(kind: &str, advice: &str) -> TableError {
    TableError::Unreadable(format!("the file is {kind}; {advice}"))
}

/// A count of what `calamine` keeps when it opens a workbook.
#[derive(Default)]
struct PartTally {
    has_sheets: bool,
    is_uncalculated: bool,
    has_merged_cells: bool,
    /// The tags so far, and those of them that hold a value or a shared string.
    tags: usize,
    values: usize,
    /// The bytes of the shared strings and the defined names.
    text_bytes: usize,
    /// The number of styles, sheets and links between parts. Each may hold its own copy of two
    /// attributes.
    entries: usize,
    longest_attribute: usize,
}

impl PartTally {
    /// A string's overhead: its own three words in a half-empty vector, and its allocation.
    const STRING_BYTES: usize = 64;
    const ENTRY_BYTES: usize = 2 * size_of::<calamine::Style>();

    fn memory(&self) -> usize {
        self.text_bytes + self.entries * (Self::ENTRY_BYTES + 2 * self.longest_attribute)
    }

    /// Reads through a part that claims to have `size` bytes.
    fn add(
        &mut self,
        part: impl Read,
        size: u64,
        allowance: usize,
        cancel: &Cancel,
    ) -> Result<(), TableError> {
        let part = BufReader::new(part.take(size + 1)).take(MOST_ELEMENT_BYTES);
        let mut xml = quick_xml::Reader::from_reader(part);
        xml.config_mut().check_end_names = false;
        xml.config_mut().expand_empty_elements = true;
        // `gathering` is the element, if any, whose whole content is gathered into one string.
        let (mut gathering, mut buffer) = (None, Vec::new());
        let (mut cells, mut rows, mut depth) = (0, 0, 0_usize);
        loop {
            cancel.check().map_err(|_| TableError::Cancelled)?;
            buffer.clear();
            let event = xml.read_event_into(&mut buffer);
            let read_bytes = MOST_ELEMENT_BYTES - xml.get_ref().limit();
            if read_bytes == MOST_ELEMENT_BYTES {
                return Err(limits::too_large("has a cell or a tag of more than 1 MB".into()));
            }
            match event {
                Ok(Event::Start(tag)) => {
                    let name = tag.local_name();
                    let gathered = ["c", "si", "definedName"].into_iter();
                    gathering = gathering.or(gathered.into_iter().find(|&it| it == name.as_ref()));
                    cells += usize::from(name.as_ref() == "v" || name.as_ref() == "is");
                    rows += usize::from(name.as_ref() == "row");
                    depth += 1;
                    self.count(&tag)?;
                }
                Ok(Event::End(tag)) => {
                    depth = depth.saturating_sub(1);
                    if gathering
                        .take_if(|it| *it == tag.local_name().as_ref())
                        .is_some_and(|it| it != "c")
                    {
                        self.text_bytes += Self::STRING_BYTES + read_bytes as usize;
                    }
                }
                // Where a part that matters is not XML, `calamine` stops too, and says so.
                Ok(Event::Eof) | Err(_) => break,
                Ok(Event::Text(_)) => {}
                Ok(_) => self.tags += 1,
            }
            if gathering.is_none() {
                xml.get_mut().set_limit(MOST_ELEMENT_BYTES);
            }
            if cells > MOST_CELLS {
                return Err(limits::too_many_cells());
            }
            for (count, things, most) in [
                (rows, "rows in a sheet", MOST_ROWS),
                (depth, "tags inside one another", MOST_DEPTH),
                (
                    self.tags.saturating_sub(3 * self.values),
                    "tags that hold no value",
                    MOST_OTHER_TAGS,
                ),
            ] {
                if count > most {
                    return Err(limits::too_many(things, most));
                }
            }
            if self.memory() > allowance {
                return Err(limits::takes_too_much(allowance));
            }
        }
        // The part is read to its end, where its checksum is checked.
        let mut rest = xml.into_inner().into_inner().into_inner();
        std::io::copy(&mut rest, &mut std::io::sink()).map_err(limits::damaged)?;
        match rest.limit() {
            0 => Err(limits::damaged("a part is longer than it claims")),
            _ => Ok(()),
        }
    }

    fn count(&mut self, tag: &BytesStart<'_>) -> Result<(), TableError> {
        let value = |name| tag.try_get_attribute(name).ok().flatten().map(|found| found.value);
        self.tags += 1;
        let copied = match tag.local_name().as_ref() {
            "v" | "is" | "si" => {
                self.values += 1;
                return Ok(());
            }
            "calcPr" => {
                self.is_uncalculated =
                    value("fullCalcOnLoad").is_some_and(|it| it == "1" || it == "true");
                return Ok(());
            }
            "mergeCell" => {
                self.has_merged_cells = true;
                self.text_bytes += 2 * size_of::<calamine::Dimensions>();
                return Ok(());
            }
            "xf" | "font" | "fill" | "border" => None,
            "sheet" => {
                self.has_sheets = true;
                value("name")
            }
            "name" | "rFont" | "family" | "scheme" => {
                self.longest_attribute = self.longest_attribute.max(tag.len());
                return Ok(());
            }
            "numFmt" => value("formatCode"),
            "Relationship" => {
                let (kind, target) = (value("Type").unwrap_or_default(), value("Target"));
                let is_read = ["/officeDocument", "sheet"].iter().any(|end| kind.ends_with(end));
                if !is_read {
                    self.text_bytes += Self::STRING_BYTES + tag.len();
                    return Ok(());
                }
                // Only the parts that are named as XML are measured.
                if !target.as_ref().is_some_and(|path| path.to_lowercase().ends_with(".xml")) {
                    return Err(limits::damaged("a sheet is not in XML"));
                }
                target
            }
            _ => return Ok(()),
        };
        self.entries += 1;
        self.longest_attribute = self.longest_attribute.max(copied.map_or(0, |text| text.len()));
        Ok(())
    }
}
