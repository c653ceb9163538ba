//! Collects the lines above a GenBank or EMBL sequence, for a record that is written back as GenBank. GenBank's lines are
//! kept as they are, apart from their indents. Of EMBL, the description and the features are kept.

use super::flat_start::with_plain_spaces;
use crate::sequence::feature_table::FEATURES_LINE;
use crate::sequence::original::{Annotation, Original};

pub(super) struct AnnotationLines {
    is_embl: bool,
    lines: Vec<u8>,
    description: Vec<u8>,
    section: Section,
}

#[derive(PartialEq)]
enum Section {
    Definition,
    /// With the indent of its first feature key, which pasting from a web page may have changed.
    Features(Option<usize>),
    Other,
}

impl AnnotationLines {
    pub fn new(is_embl: bool) -> Self {
        Self { is_embl, lines: Vec::new(), description: Vec::new(), section: Section::Other }
    }

    pub fn add(&mut self, line: &[u8]) {
        let line = with_plain_spaces(line);
        let mut line = line.trim_ascii_end();
        if self.is_embl {
            match line.split_at(line.len().min(2)) {
                (b"DE", text) => return self.describe(text),
                (b"FT", rest) => line = rest,
                _ => return,
            }
            if self.section == Section::Other {
                self.lines.extend_from_slice(FEATURES_LINE);
                self.section = Section::Features(None);
            }
        }
        let text = line.trim_ascii_start();
        let (indent, (keyword, rest)) = (
            line.len() - text.len(),
            text.split_at(text.iter().take_while(|byte| !byte.is_ascii_whitespace()).count()),
        );
        // In pasted text a feature key can have lost its indent, but unlike a keyword it is not all capitals, CDS aside.
        let is_keyword = indent == 0 && keyword.len() > 3 && keyword.iter().all(u8::is_ascii_uppercase);
        match (&mut self.section, keyword) {
            _ if text.is_empty() => return,
            (Section::Features(key_indent), _) if !is_keyword => {
                let is_key = indent < *key_indent.get_or_insert(indent) + 8 && !text.starts_with(b"/");
                let (key, text) = if is_key { (keyword, rest.trim_ascii_start()) } else { (&[][..], text) };
                // Some annotators put spaces into locations, which the format forbids.
                let text: Vec<u8> = text.iter().copied().filter(|&byte| !is_key || byte != b' ').collect();
                let padding = b" ".repeat(16usize.saturating_sub(key.len()).max(1));
                return self.lines.extend([b"     ", key, &padding, &text, b"\n"].concat());
            }
            (Section::Definition, _) if indent > 0 => self.describe(text),
            _ if indent > 0 => {}
            (_, b"DEFINITION") => {
                self.section = Section::Definition;
                self.describe(rest);
            }
            (_, b"FEATURES") => (self.section, line) = (Section::Features(None), FEATURES_LINE.trim_ascii_end()),
            _ => self.section = Section::Other,
        }
        self.lines.extend(line.iter().chain(b"\n"));
    }

    fn describe(&mut self, text: &[u8]) {
        self.description.extend(b" ".iter().chain(text.trim_ascii()));
    }

    /// `first_line` is the LOCUS or ID line.
    pub fn store(self, first_line: &[u8], original: &mut Original) {
        let locus = if self.is_embl { Vec::new() } else { first_line.to_vec() };
        original.description =
            self.description.strip_suffix(b".").unwrap_or(&self.description).trim_ascii_end().to_vec();
        original.annotation = Annotation::Features { locus, lines: self.lines };
    }
}
