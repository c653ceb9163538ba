//! GFF3: a feature for each hit, with its arms as children.

use std::ops::Range;

use crate::results::field::{Field, Scratch, Value};
use crate::results::number::{push_decimal, push_number, scientific};
use crate::write::row::{Part, Row};

pub(super) fn write(row: &Row, scratch: &mut Scratch, out: &mut Vec<u8>) {
    let (repeat, number) = (&row.repeat, row.number);
    if row.part == Part::Circle {
        push_columns(row, "region", row.interval(), out);
        return out.extend_from_slice(b"Is_circular=true\n");
    }
    let id = row.style.shard.map_or_else(|| format!("pal{number}"), |shard| format!("pal{shard}.{number}"));
    // The Sequence Ontology has no term for a mirror repeat.
    let kind = if repeat.query.revcomp { "inverted_repeat" } else { "repeat_region" };
    let push_arm = |range: Range<usize>, side: &str, out: &mut Vec<u8>| {
        push_columns(row, "repeat_unit", range, out);
        out.extend(format!("Parent={id};side={side}\n").bytes());
    };
    if row.part != Part::RightArm {
        push_columns(row, kind, repeat.start()..repeat.end(), out);
        out.extend(format!("ID={id};Name={}", repeat.label()).bytes());
        for &field in row.style.fields.iter().filter(|field| field.is_in_gff3()) {
            push_attribute(field, repeat.value(field, scratch), out);
        }
        out.push(b'\n');
        push_arm(repeat.left_arm(), "left", out);
    }
    if row.part != Part::WithoutRightArm {
        push_arm(repeat.right_arm(), "right", out);
    }
}

fn push_attribute(field: Field, value: Value, out: &mut Vec<u8>) {
    if value != Value::Decimal(None) && value != Value::Text(b"") {
        out.extend([";", field.name(), "="].into_iter().flat_map(str::bytes));
    }
    match value {
        Value::Text(text) => push_encoded(text, |byte| byte.is_ascii_graphic() && !b";=%&,".contains(&byte), out),
        Value::Number(number) => out.extend(number.to_string().bytes()),
        Value::Decimal(Some(decimal)) => push_decimal(out, decimal, field.decimals()),
        Value::Scientific(value) => out.extend(scientific(value).bytes()),
        Value::Decimal(None) | Value::Numbers(_) => {}
    }
}

fn push_columns(row: &Row, kind: &str, range: Range<usize>, out: &mut Vec<u8>) {
    push_seqid(row.repeat.record(), out);
    out.extend_from_slice(b"\tpalfind\t");
    out.extend_from_slice(kind.as_bytes());
    out.push(b'\t');
    push_number(out, range.start + 1, b'\t');
    push_number(out, range.end, b'\t');
    out.extend_from_slice(&[b'.', b'\t', row.strand(), b'\t', b'.', b'\t']);
}

/// Percent-encodes all but the bytes that GFF3 allows in its first column.
pub(in crate::write) fn push_seqid(name: &[u8], out: &mut Vec<u8>) {
    push_encoded(name, |byte| byte.is_ascii_alphanumeric() || b".:^*$@!+_?-|".contains(&byte), out);
}

fn push_encoded(text: &[u8], is_allowed: impl Fn(u8) -> bool, out: &mut Vec<u8>) {
    for &byte in text {
        if is_allowed(byte) {
            out.push(byte);
        } else {
            out.extend(format!("%{byte:02X}").bytes());
        }
    }
}
