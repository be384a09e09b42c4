//! This file writes JSON that reads well in a terminal.

use std::io::{Result, Write};

use serde::Serialize;
use serde_json::ser::{Formatter, Serializer};

/// Writes `answer` with a line for each member, and for each row of a matrix or entry of a list.
pub(crate) fn readable(answer: &impl Serialize) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(1024);
    write_readable(&mut bytes, answer)
        .expect("an answer has only text keys, and a vector takes every write");
    bytes
}

/// Streams what [`readable`] returns, for an answer that is too long to hold twice.
pub(crate) fn write_readable(output: &mut impl Write, answer: &impl Serialize) -> Result<()> {
    answer
        .serialize(&mut Serializer::with_formatter(&mut *output, TerminalFormatter::default()))?;
    output.write_all(b"\n")
}

#[derive(Default)]
struct TerminalFormatter {
    /// The number of objects that are open outside any array.
    indent: usize,
    /// The number of open brackets, counted from the outermost array, whose elements are the rows.
    in_array: usize,
    has_rows: bool,
}

impl TerminalFormatter {
    fn new_line<W: ?Sized + Write>(writer: &mut W, indent: usize) -> Result<()> {
        writer.write_all(b"\n")?;
        (0..indent).try_for_each(|_| writer.write_all(b"  "))
    }

    fn open_in_array<W: ?Sized + Write>(&mut self, writer: &mut W) -> Result<()> {
        self.in_array += 1;
        if self.in_array != 2 {
            return Ok(());
        }
        self.has_rows = true;
        Self::new_line(writer, self.indent + 1)
    }
}

impl Formatter for TerminalFormatter {
    fn begin_array<W: ?Sized + Write>(&mut self, writer: &mut W) -> Result<()> {
        self.open_in_array(writer)?;
        writer.write_all(b"[")
    }

    fn begin_array_value<W: ?Sized + Write>(&mut self, writer: &mut W, first: bool) -> Result<()> {
        match first {
            true => Ok(()),
            false if self.in_array == 1 && self.has_rows => writer.write_all(b","),
            false => writer.write_all(b", "),
        }
    }

    fn end_array<W: ?Sized + Write>(&mut self, writer: &mut W) -> Result<()> {
        self.in_array -= 1;
        if self.in_array == 0 && std::mem::take(&mut self.has_rows) {
            Self::new_line(writer, self.indent)?;
        }
        writer.write_all(b"]")
    }

    fn begin_object<W: ?Sized + Write>(&mut self, writer: &mut W) -> Result<()> {
        match self.in_array {
            0 => self.indent += 1,
            _ => self.open_in_array(writer)?,
        }
        writer.write_all(b"{")
    }

    fn begin_object_key<W: ?Sized + Write>(&mut self, writer: &mut W, first: bool) -> Result<()> {
        if !first {
            writer.write_all(if self.in_array == 0 { b"," } else { b", " })?;
        }
        if self.in_array == 0 { Self::new_line(writer, self.indent) } else { Ok(()) }
    }

    fn begin_object_value<W: ?Sized + Write>(&mut self, writer: &mut W) -> Result<()> {
        writer.write_all(b": ")
    }

    fn end_object<W: ?Sized + Write>(&mut self, writer: &mut W) -> Result<()> {
        if self.in_array == 0 {
            self.indent -= 1;
            Self::new_line(writer, self.indent)?;
        } else {
            self.in_array -= 1;
        }
        writer.write_all(b"}")
    }
}
