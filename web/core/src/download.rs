//! The files that the page offers, each written by the library as the command writes it.

use std::io;

use palfind::{Format, Found, Input, Report, Searcher, SequenceFormat, SequenceWriter, Writer};

use crate::failure::{Failure, marked};
use crate::host::{Output, Reader};
use crate::limits::MOST_BYTES;

/// What the page needs to know of a file, whose bytes the host has.
pub struct Written {
    pub ending: &'static str,
    pub warnings: Vec<String>,
}

/// The formats for unfolded reads. The first that the input suits keeps the most of it.
const READ_FORMATS: [(SequenceFormat, &str); 3] =
    [(SequenceFormat::Bam, "bam"), (SequenceFormat::Fastq, "fastq"), (SequenceFormat::Fasta, "fasta")];

/// `kind` is the name of a format, `unfold` or `orient`. `groups` are the hits that `searcher` found in `name`.
pub fn write<'a>(
    kind: &str,
    searcher: &Searcher,
    name: &str,
    groups: impl Iterator<Item = &'a Found>,
) -> Result<Written, Failure> {
    // Keeping every record as it was read would slow each search, so the files that need that search again.
    let keeping = searcher.clone().shuffles(0).keep_sequences(true);
    let plain = |ending| Written { ending, warnings: Vec::new() };
    let (format, ending) = match kind {
        "bed" => (Format::Bed, "bed"),
        "tsv" => (Format::Tsv, "tsv"),
        "gff3" => (Format::Gff3, "gff3"),
        "records" => (Format::Records, "records.tsv"),
        "genbank" => {
            let mut writer = Writer::new(Output::new(MOST_BYTES), Format::Genbank, &keeping)?;
            search_again(&keeping, name, |found| writer.write(found))?;
            return Ok(writer.finish().map(|_| plain("gb"))?);
        }
        "orient" => {
            let writer = SequenceWriter::orienting(Output::new(MOST_BYTES), &keeping)?;
            return write_sequences(writer, "fasta", &keeping, name);
        }
        "unfold" => return unfold(&keeping, name),
        _ => return Err(Failure::input("there is no such file")),
    };
    let mut writer = Writer::new(Output::new(MOST_BYTES), format, &searcher.clone().for_format(format))?;
    groups.cloned().try_for_each(|found| writer.write(found))?;
    Ok(writer.finish().map(|_| plain(ending))?)
}

fn unfold(searcher: &Searcher, name: &str) -> Result<Written, Failure> {
    let mut outcome = Err(Failure::input(""));
    for (format, ending) in READ_FORMATS {
        // A format that does not suit the input is refused at the first read.
        if outcome.as_ref().is_err_and(|failure| failure.is("input")) {
            let writer = SequenceWriter::unfolding(Output::new(MOST_BYTES), format, searcher)?;
            outcome = write_sequences(writer, ending, searcher, name);
        }
    }
    outcome
}

fn write_sequences(
    mut writer: SequenceWriter<Output>,
    ending: &'static str,
    searcher: &Searcher,
    name: &str,
) -> Result<Written, Failure> {
    let mut report = search_again(searcher, name, |found| writer.write(&found))?;
    // The page already shows the warnings of the search itself.
    let shown = report.warnings().len();
    writer.finish(&mut report)?;
    Ok(Written { ending, warnings: report.warnings()[shown..].iter().map(|warning| warning.spelled(marked)).collect() })
}

fn search_again(
    searcher: &Searcher,
    name: &str,
    mut take: impl FnMut(Found) -> io::Result<()> + Send,
) -> Result<Report, Failure> {
    searcher.run([Input::reader(name, Reader::default())], |found| Ok(take(found)?))
}
