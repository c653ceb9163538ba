//! GFF3: a feature for each hit, with its arms as children.

use std::ops::Range;

use super::number::push_number;
use super::row::{Part, Row};

pub(super) fn write(row: &Row, out: &mut Vec<u8>) {
    let (hit, number) = (&row.hit, row.item.number);
    let id = row.style.shard.map_or_else(|| format!("pal{number}"), |shard| format!("pal{shard}.{number}"));
    // The Sequence Ontology has no term for a mirror repeat.
    let kind = if row.style.pairing.revcomp { "inverted_repeat" } else { "repeat_region" };
    let push_arm = |range: Range<usize>, side: &str, out: &mut Vec<u8>| {
        push_columns(row, "repeat_unit", range, out);
        out.extend(format!("Parent={id};side={side}\n").bytes());
    };
    if row.item.part != Part::RightArm {
        push_columns(row, kind, hit.start..hit.end, out);
        out.extend(format!("ID={id};Name=").bytes());
        row.push_label(out);
        out.extend(format!(";arm={};spacer={};mismatches={}\n", hit.arm, hit.spacer(), hit.mismatches).bytes());
        push_arm(hit.left_arm(), "left", out);
    }
    if row.item.part != Part::WithoutRightArm {
        push_arm(hit.right_arm(), "right", out);
    }
}

fn push_columns(row: &Row, kind: &str, range: Range<usize>, out: &mut Vec<u8>) {
    push_seqid(row.name, out);
    out.extend_from_slice(b"\tpalfind\t");
    out.extend_from_slice(kind.as_bytes());
    out.push(b'\t');
    push_number(out, range.start + 1, b'\t');
    push_number(out, range.end, b'\t');
    out.extend_from_slice(&[b'.', b'\t', row.strand(), b'\t', b'.', b'\t']);
}

/// Percent-encodes all but the bytes that GFF3 allows in its first column.
pub(super) fn push_seqid(name: &[u8], out: &mut Vec<u8>) {
    for &byte in name {
        if byte.is_ascii_alphanumeric() || b".:^*$@!+_?-|".contains(&byte) {
            out.push(byte);
        } else {
            out.extend(format!("%{byte:02X}").bytes());
        }
    }
}
