//! Turns the records of BAM and SAM into reads as `samtools fastq` does.
//!
//! Only primary records are used, restored to the strand that was sequenced. Consecutive records with the same name
//! yield at most a first mate, a second mate and one other read, in that order, preferring records that have qualities.

use super::name::name_len;
use super::recorder::RecordEmitter;
use crate::message::error::Result;
use crate::sequence::alphabet::{DNA_LETTERS, complement, dna_set};
use crate::sequence::original::Original;

const PAIRED: u16 = 0x1;
const REVERSE: u16 = 0x10;
const FIRST: u16 = 0x40;
const SECOND: u16 = 0x80;
const NOT_PRIMARY: u16 = 0x100 | 0x800;

#[derive(Default)]
struct Read {
    /// The SAM flags; `None` if no record has filled this slot.
    flags: Option<u16>,
    has_quality: bool,
    letters: Vec<u8>,
    original: Option<Original>,
}

#[derive(Default)]
pub(super) struct MateNamer {
    name: Vec<u8>,
    reads: [Read; 3],
}

impl MateNamer {
    /// Adds an alignment record. If it is kept, `fill` is called to append its bases, oriented as in the file,
    /// and to set its qualities and annotation if the original is wanted.
    pub fn push(
        &mut self,
        name: &[u8],
        flags: u16,
        has_quality: bool,
        fill: impl FnOnce(&mut Vec<u8>, Option<&mut Original>),
        recorder: &mut RecordEmitter,
    ) -> Result<()> {
        if flags & NOT_PRIMARY != 0 {
            return Ok(());
        }
        let name = &name[..name_len(name).unwrap_or(name.len())];
        if name != self.name || name.is_empty() {
            self.flush(recorder)?;
            name.clone_into(&mut self.name);
        }
        let read = &mut self.reads[match flags & (FIRST | SECOND) {
            FIRST => 0,
            SECOND => 1,
            _ => 2,
        }];
        if read.flags.is_none() || (has_quality && !read.has_quality) {
            (read.flags, read.has_quality) = (Some(flags), has_quality);
            read.letters.clear();
            read.original = recorder.original.as_ref().map(|_| Original::default());
            fill(&mut read.letters, read.original.as_mut());
        }
        Ok(())
    }

    pub fn flush(&mut self, recorder: &mut RecordEmitter) -> Result<()> {
        for (read, suffix) in self.reads.iter_mut().zip(["/1", "/2", ""]) {
            let Some(flags) = read.flags.take() else { continue };
            let len = self.name.len();
            self.name.extend(suffix.bytes().filter(|_| flags & PAIRED != 0 && len > 0));
            recorder.begin(&self.name, false, None)?;
            self.name.truncate(len);
            recorder.original = read.original.take();
            if read.letters.contains(&b'=') {
                return Err(
                    recorder.bad_input_error("the read has '=' for bases that equal the reference; restore them first")
                );
            }
            if flags & REVERSE != 0 {
                recorder.original.iter_mut().for_each(|original| original.quality.reverse());
                read.letters.reverse();
                read.letters
                    .iter_mut()
                    .for_each(|letter| *letter = DNA_LETTERS[usize::from(complement(dna_set(*letter)))]);
            }
            recorder.letters(&read.letters)?;
            recorder.end()?;
        }
        Ok(())
    }
}
