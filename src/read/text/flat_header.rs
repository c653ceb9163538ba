//! Parses the lines above a GenBank or EMBL sequence. Few programs keep to the columns that the formats prescribe, so
//! fields are found by splitting lines into words.

#[derive(Default)]
pub(super) struct Header {
    pub is_embl: bool,
    /// The LOCUS or ID line, with any lines that it wraps onto.
    pub first_line: Vec<u8>,
    accession: Vec<u8>,
    version: Vec<u8>,
    /// If the record is a region of an accession, the suffix that NCBI's FASTA adds to the name, such as `:5001-5010`.
    range_suffix: Vec<u8>,
    /// The name of an entry that is yet to be submitted to ENA.
    pub entry_name: Vec<u8>,
    /// Whether the record lists other records (CONTIG, CO, WGS or TSA lines) in place of a sequence.
    pub has_contigs: bool,
}

/// The fields of a LOCUS or ID line.
#[derive(Default)]
pub(super) struct FirstLineFields<'a> {
    pub name: &'a [u8],
    pub len: Option<usize>,
    /// Whether no space separates the name from the length, so that only the letter count shows where the name ends.
    pub is_fused: bool,
    pub is_circular: bool,
    pub is_protein: bool,
}

fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|&byte| byte.is_ascii_whitespace() || byte == b';').filter(|word| !word.is_empty())
}

/// Returns `None` for a placeholder, such as `unknown`, which programs write in a field that they have no value for.
fn unless_placeholder(word: &[u8]) -> Option<&[u8]> {
    let stem = word.split(|byte| b".:".contains(byte)).next().unwrap_or_default();
    let is_filler = ["", "unknown", "xxx", "none", "*", "exported", "untitled", "urn"]
        .iter()
        .any(|filler| stem.eq_ignore_ascii_case(filler.as_bytes()));
    (!is_filler && !word.starts_with(b"<") && !word.starts_with(b"GI:")).then_some(word)
}

/// Formats `5001..5010` as `:5001-5010`, and its complement as `:c5010-5001`. Joined ranges are separated by commas.
fn format_range_suffix(location: &[u8]) -> Vec<u8> {
    let location = String::from_utf8_lossy(location);
    let is_all_reversed = location.contains("complement(join");
    let name = |range: &str| {
        let mut ends = range.split(|letter: char| !letter.is_ascii_digit()).filter(|number| !number.is_empty());
        let first = ends.next()?;
        let last = ends.next().unwrap_or(first);
        let is_reversed = is_all_reversed || range.contains("complement");
        Some(if is_reversed { format!("c{last}-{first}") } else { format!("{first}-{last}") })
    };
    let mut ranges: Vec<String> = location.split(',').filter_map(name).collect();
    if is_all_reversed {
        ranges.reverse();
    }
    if ranges.is_empty() { Vec::new() } else { format!(":{}", ranges.join(",")).into() }
}

impl Header {
    pub fn new(is_embl: bool, first_line: &[u8]) -> Self {
        Self { is_embl, first_line: first_line.to_vec(), ..Self::default() }
    }

    /// Stores what is needed from a line that begins with a keyword, such as ACCESSION or VERSION.
    pub fn add_line(&mut self, line: &[u8]) {
        let mut words = words(line);
        let (keyword, value) = (words.next().unwrap_or_default(), words.next().unwrap_or_default());
        match keyword {
            b"AC" if value == b"*" => {
                // ENA requires a leading underscore, which is not part of the name.
                let name = words.next().unwrap_or_default();
                self.entry_name = name.strip_prefix(b"_").unwrap_or(name).to_vec();
            }
            b"ACCESSION" | b"AC" if self.accession.is_empty() => {
                self.accession = unless_placeholder(value).unwrap_or_default().to_vec();
                let region = memchr::memmem::find(line, b"REGION:").map(|start| &line[start..]);
                self.range_suffix = region.map(format_range_suffix).unwrap_or_default();
            }
            b"VERSION" | b"SV" => self.version = value.to_vec(),
            b"CONTIG" | b"CO" | b"WGS" | b"TSA" => self.has_contigs = true,
            _ => {}
        }
    }

    /// The accession with its version and range suffix; `None` if the record has no accession.
    pub fn accession(&self) -> Option<Vec<u8>> {
        self.whole_accession().map(|accession| [&accession[..], &self.range_suffix].concat())
    }

    fn whole_accession(&self) -> Option<Vec<u8>> {
        let first_line: Vec<&[u8]> = words(&self.first_line).collect();
        let (accession, version) = match first_line[..] {
            [_, name, b"SV", version, ..] if self.is_embl => {
                (unless_placeholder(&self.accession).or(unless_placeholder(name)), version)
            }
            _ => (unless_placeholder(&self.accession), &self.version[..]),
        };
        let number = version.strip_prefix(b".").unwrap_or(version);
        if !number.is_empty() && number.iter().all(u8::is_ascii_digit) {
            return accession.map(|accession| [accession, b".", number].concat());
        }
        unless_placeholder(version).or(accession).map(<[u8]>::to_vec)
    }

    pub fn first_line_fields(&self) -> FirstLineFields<'_> {
        let words: Vec<&[u8]> = words(&self.first_line).skip(1).collect();
        // Finds the last number with the unit `bp` or `aa`: (word index, word without the unit, whether it is `aa`).
        let len_field = (0..words.len()).rev().find_map(|index| {
            let word = words[index].strip_suffix(b".").unwrap_or(words[index]);
            let (before, unit) = word.split_at(word.len().checked_sub(2)?);
            let is_protein = unit.eq_ignore_ascii_case(b"aa");
            let (index, number) =
                if before.is_empty() { (index.checked_sub(1)?, words[index - 1]) } else { (index, before) };
            ((is_protein || unit.eq_ignore_ascii_case(b"bp")) && number.last()?.is_ascii_digit())
                .then_some((index, number, is_protein))
        });
        let after = match len_field {
            Some((index, ..)) if !self.is_embl => &words[index + 1..],
            _ => words.get(1..).unwrap_or_default(),
        };
        let is_circular = after.iter().any(|word| word.to_ascii_lowercase().ends_with(b"circular"));
        let name = words.first().and_then(|name| unless_placeholder(name)).unwrap_or_default();
        let Some((index, number, is_protein)) = len_field else {
            return FirstLineFields { name, is_circular, ..FirstLineFields::default() };
        };
        let len = str::from_utf8(number).ok().and_then(|number| number.parse().ok());
        let is_fused = index == 0 && len.is_none();
        let name = match index {
            0 if is_fused => number,
            0 => &[],
            _ => name,
        };
        FirstLineFields { name, len, is_fused, is_circular, is_protein }
    }
}
