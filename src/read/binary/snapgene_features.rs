//! Converts the XML of a SnapGene file's features to GenBank's feature table.

use std::ops::Range;

use roxmltree::{Document, Error, Node};

use crate::message::printable::decode;
use crate::sequence::feature_table::{FEATURES_LINE, push_feature, push_qualifier};

/// `len` is the length of the sequence.
pub(super) fn as_genbank(xml: &[u8], len: usize) -> Result<Vec<u8>, Error> {
    if xml.is_empty() {
        return Ok(Vec::new());
    }
    let (text, mut lines) = (decode(xml), FEATURES_LINE.to_vec());
    for feature in children(Document::parse(&text)?.root_element(), "Feature") {
        let segments = children(feature, "Segment").filter(|segment| segment.attribute("type") != Some("gap"));
        let ranges: Vec<Range<usize>> =
            segments.filter_map(|segment| range(segment.attribute("range")?, len)).collect();
        if ranges.is_empty() {
            continue;
        }
        let (key, is_minus) =
            (feature.attribute("type").unwrap_or("misc_feature"), feature.attribute("directionality") == Some("2"));
        push_feature(key, &ranges, is_minus, len, &mut lines);
        push_qualifier("label", feature.attribute("name").unwrap_or(key), &mut lines);
        for qualifier in children(feature, "Q") {
            for value in children(qualifier, "V") {
                let parts: Vec<String> = value.attributes().map(|attribute| without_html(attribute.value())).collect();
                push_qualifier(qualifier.attribute("name").unwrap_or("note"), &parts.join(":"), &mut lines);
            }
        }
    }
    Ok(lines)
}

fn children<'a, 'b>(node: Node<'a, 'b>, name: &'static str) -> impl Iterator<Item = Node<'a, 'b>> {
    node.children().filter(move |child| child.has_tag_name(name))
}

/// Parses `first-last`, counted from 1. A range across the origin ends past `len`.
fn range(text: &str, len: usize) -> Option<Range<usize>> {
    let (first, last) = text.split_once('-')?;
    let [first, last] = [first, last].map(|number| number.parse().ok().filter(|number| (1..=len).contains(number)));
    Some(first? - 1..last? + if last < first { len } else { 0 })
}

/// SnapGene stores formatted text as HTML.
fn without_html(text: &str) -> String {
    let Some(html) = text.strip_prefix("<html>") else { return text.to_owned() };
    let html = html.replace("<br>", " ");
    let plain: String = html.split('<').map(|part| part.split_once('>').map_or(part, |(_, after)| after)).collect();
    plain.replace("&lt;", "<").replace("&gt;", ">").replace("&quot;", "\"").replace("&amp;", "&")
}
