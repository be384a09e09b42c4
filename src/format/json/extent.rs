//! How deep a JSON text goes, and how much of it is empty, by one quick pass over its bytes.

/// The shape of a text, which need not be valid.
#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Extent {
    /// The most objects and arrays that stand inside one another.
    pub(super) depth: usize,
    /// The objects and arrays that hold nothing.
    pub(super) empties: usize,
}

impl Extent {
    pub(super) fn of(text: &str) -> Self {
        let (mut extent, mut open, mut is_empty) = (Self::default(), 0_usize, false);
        let mut bytes = text.bytes().filter(|byte| !byte.is_ascii_whitespace());
        while let Some(byte) = bytes.next() {
            match byte {
                b'{' | b'[' => {
                    open += 1;
                    extent.depth = extent.depth.max(open);
                }
                b'}' | b']' => {
                    open = open.saturating_sub(1);
                    extent.empties += usize::from(is_empty);
                }
                b'"' => {
                    while let Some(letter) = bytes.next().filter(|&letter| letter != b'"') {
                        if letter == b'\\' {
                            bytes.next();
                        }
                    }
                }
                _ => {}
            }
            is_empty = matches!(byte, b'{' | b'[');
        }
        extent
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn brackets_in_strings_do_not_count() {
        let text = r#"{"a": [{ }, [], "[[[\"[[{}", {"b": [""]}]}"#;
        assert_eq!(Extent::of(text), Extent { depth: 4, empties: 2 });
    }
}
