//! Where a record's name ends.

pub(super) const NO_BREAK_SPACE: &[u8] = b"\xc2\xa0";

pub(crate) const LONGEST_NAME: usize = 1 << 16;

/// The length of the name that these bytes begin with, if it ends in them.
#[inline]
pub(crate) fn name_len(bytes: &[u8]) -> Option<usize> {
    let ends_name = |at: usize| matches!(bytes[at], b'\t'..=b'\r' | b' ') || bytes[at..].starts_with(NO_BREAK_SPACE);
    (0..bytes.len()).find(|&at| !bytes[at].is_ascii_graphic() && ends_name(at))
}
