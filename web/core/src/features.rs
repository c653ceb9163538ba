//! The features to draw on a record's map: its own annotation, and the four parts of a plastome.

use std::collections::HashMap;
use std::ops::Range;

use palfind::{decode, printable};
use serde_json::{Value, json};

/// The qualifiers that can name a feature, the best first.
const NAMING: [&str; 9] =
    ["label", "gene", "standard_name", "product", "locus_tag", "mobile_element_type", "rpt_family", "note", "rpt_type"];

/// The column at which a feature's key starts, and that of the lines that continue it.
const KEY_INDENT: usize = 5;
const TEXT_INDENT: usize = 21;

pub struct Feature {
    /// GenBank's key, such as `CDS`; `part` for a part of a plastome.
    key: String,
    /// With the place in [`NAMING`] of the qualifier that it comes from.
    label: Option<(usize, String)>,
    /// 1 or -1, and 0 if it has no direction.
    strand: i8,
    /// From 0, in the order of the location.
    ranges: Vec<Range<usize>>,
}

impl Feature {
    pub fn part(name: &str, range: Range<usize>) -> Self {
        Self { key: "part".to_owned(), label: Some((0, name.to_owned())), strand: 0, ranges: vec![range] }
    }

    pub fn json(&self) -> Value {
        let label = self.label.as_ref().map_or(&self.key, |(_, label)| label);
        json!({
            "key": printable(self.key.as_bytes()),
            "label": printable(label.as_bytes()),
            "strand": self.strand,
            "ranges": self.ranges.iter().map(|range| json!([range.start, range.end])).collect::<Value>(),
        })
    }

    /// `entry` is a feature's lines without their indents, which begin with its key.
    fn parse(entry: &[&str]) -> Option<Self> {
        let (key, first) = entry[0].split_once(' ')?;
        let (location, qualifiers) = entry.split_at(entry.iter().take_while(|line| !line.starts_with('/')).count());
        let location = first.trim().to_owned() + &location.get(1..)?.concat();
        let ranges: Vec<Range<usize>> = location.split([',', '(', ')']).filter_map(range).collect();
        let label = NAMING.iter().enumerate().find_map(|(rank, name)| Some((rank, qualifier(qualifiers, name)?)));
        let strand = if location.contains("complement") { -1 } else { 1 };
        (key != "source" && !ranges.is_empty()).then(|| Self { key: key.to_owned(), label, strand, ranges })
    }

    fn extent(&self) -> (Option<usize>, Option<usize>, i8) {
        let ranges = || self.ranges.iter();
        (ranges().map(|range| range.start).min(), ranges().map(|range| range.end).max(), self.strand)
    }
}

/// Reads `5..90`, `<5..>90`, `5^6` or `5`. `None` for a word such as `join`, and for a place in another record.
fn range(text: &str) -> Option<Range<usize>> {
    let numbers = text.split(['.', '^', '<', '>']).filter(|number| !number.is_empty());
    let numbers: Vec<usize> = numbers.map(|number| number.parse().ok()).collect::<Option<_>>()?;
    Some(numbers.first()?.checked_sub(1)?..*numbers.last()?)
}

/// The value of the first qualifier with this name, which may go on for several lines.
fn qualifier(lines: &[&str], name: &str) -> Option<String> {
    let value_in = |line: &str| Some(line.strip_prefix('/')?.strip_prefix(name)?.strip_prefix('=')?.to_owned());
    let (index, first) = lines.iter().enumerate().find_map(|(index, line)| Some((index, value_in(line)?)))?;
    let rest = lines[index + 1..].iter().take_while(|line| !line.starts_with('/'));
    let value = rest.fold(first, |value, line| value + " " + line);
    let unquoted = value.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(&value);
    // A note often goes on with remarks after its first part.
    let text = if name == "note" { unquoted.split(';').next()? } else { unquoted };
    Some(text.replace("\"\"", "\"")).filter(|text| !text.is_empty())
}

/// The features in GenBank's lines. A `gene` and the `CDS` or RNA that has the same extent become one, unless
/// the gene has introns.
pub fn of_annotation(lines: &[u8]) -> Vec<Feature> {
    let text = decode(lines);
    let table = text.lines().skip_while(|line| !line.starts_with("FEATURES")).skip(1);
    let mut entries: Vec<Vec<&str>> = Vec::new();
    for line in table.take_while(|line| line.starts_with(' ')) {
        match (line.len() - line.trim_start_matches(' ').len(), entries.last_mut()) {
            (KEY_INDENT, _) => entries.push(vec![line.trim()]),
            (TEXT_INDENT, Some(entry)) => entry.push(line.trim()),
            _ => {}
        }
    }
    let all = entries.iter().filter_map(|entry| Feature::parse(entry));
    let (genes, mut features): (Vec<Feature>, Vec<Feature>) = all.partition(|feature| feature.key == "gene");
    let products =
        features.iter().enumerate().filter(|(_, feature)| feature.key == "CDS" || feature.key.ends_with("RNA"));
    let products: HashMap<_, usize> = products.map(|(index, feature)| (feature.extent(), index)).collect();
    for gene in genes {
        match products.get(&gene.extent()).map(|&index| &mut features[index]) {
            Some(product) if product.ranges.len() == gene.ranges.len() => {
                product.label = [product.label.take(), gene.label].into_iter().flatten().min()
            }
            _ => features.push(gene),
        }
    }
    features
}
