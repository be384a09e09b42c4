//! This file steps through one level of a JSON document, and leaves what is below it unparsed.
//!
//! Unlike a parsed tree this sees repeated names, builds nothing, and never recurses, so neither
//! deep nesting nor a long list can cost more than one scan of the text.

use std::borrow::Cow;
use std::fmt;

use serde::Deserializer as _;
use serde::de::{MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;
use serde_json::{Deserializer, Error};

/// Calls `visit` with the name and the text of each member of `object`, in order.
pub(crate) fn members<'a>(object: &'a str, visit: impl FnMut(&str, &'a str)) -> Result<(), Error> {
    let mut deserializer = Deserializer::from_str(object);
    deserializer.deserialize_map(Members(visit))?;
    deserializer.end()
}

/// Calls `visit` with the text of each element of `array`, in order.
pub(crate) fn elements<'a>(array: &'a str, visit: impl FnMut(&'a str)) -> Result<(), Error> {
    Deserializer::from_str(array).deserialize_seq(Elements(visit))
}

/// A member's name, which is borrowed unless it has an escape.
#[derive(serde::Deserialize)]
struct Name<'a>(#[serde(borrow)] Cow<'a, str>);

struct Members<F>(F);

impl<'a, F: FnMut(&str, &'a str)> Visitor<'a> for Members<F> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut map: A) -> Result<(), A::Error> {
        while let Some((Name(name), value)) = map.next_entry::<Name<'_>, &RawValue>()? {
            self.0(&name, value.get());
        }
        Ok(())
    }
}

struct Elements<F>(F);

impl<'a, F: FnMut(&'a str)> Visitor<'a> for Elements<F> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an array")
    }

    fn visit_seq<A: SeqAccess<'a>>(mut self, mut seq: A) -> Result<(), A::Error> {
        while let Some(element) = seq.next_element::<&RawValue>()? {
            self.0(element.get());
        }
        Ok(())
    }
}
