//! The files of sequences that a scan writes. `_outputs.py` gives them temporary names, and renames them at the end.

use std::fs::File;
use std::io;
use std::path::PathBuf;

use palfind::{Format, Found, Report, Searcher, SequenceFormat, SequenceWriter, Writer};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::convert::exception;

/// The keyword, the file's name without any `.gz`, whether it has that ending, and the path to write to.
pub type Request = (String, PathBuf, bool, PathBuf);

pub enum Output {
    GenBank(Box<Writer<File>>),
    Sequences(Box<SequenceWriter<File>>),
}

impl Output {
    pub fn new((keyword, name, compresses, path): Request, searcher: &Searcher) -> PyResult<Self> {
        let file = File::create(path)?;
        let writer = match (&*keyword, SequenceFormat::of_path(&name)) {
            ("genbank", _) => {
                // The fields that are chosen for the scan's rows do not apply to GenBank.
                let searcher = searcher.clone().with_fields::<String>([]).for_format(Format::Genbank);
                let writer = Writer::new(file, Format::Genbank, &searcher).map_err(exception)?;
                return Ok(Self::GenBank(if compresses { writer.compressed() } else { writer }.into()));
            }
            ("orient", None | Some(SequenceFormat::Fasta)) => SequenceWriter::orienting(file, searcher),
            ("orient", _) => return Err(PyValueError::new_err("orient writes FASTA; end the name in .fa")),
            (_, Some(format)) => SequenceWriter::unfolding(file, format, searcher),
            (_, None) => {
                return Err(PyValueError::new_err(
                    "unfold needs a name that ends in .fa, .fq or .bam, with .gz to compress",
                ));
            }
        };
        writer
            .map(|writer| Self::Sequences(if compresses { writer.compressed() } else { writer }.into()))
            .map_err(exception)
    }

    pub fn write(&mut self, found: &Found) -> io::Result<()> {
        match self {
            Self::GenBank(writer) => writer.write(found.clone()),
            Self::Sequences(writer) => writer.write(found),
        }
    }

    pub fn finish(self, report: &mut Report) -> io::Result<()> {
        let file = match self {
            Self::GenBank(writer) => writer.finish()?.0,
            Self::Sequences(writer) => writer.finish(report)?,
        };
        // A network file system may report a full disk only now. One that cannot sync has lost nothing.
        file.sync_all().or_else(|error| match error.kind() {
            io::ErrorKind::Unsupported | io::ErrorKind::InvalidInput => Ok(()),
            _ => Err(error),
        })
    }
}
