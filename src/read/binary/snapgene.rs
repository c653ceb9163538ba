//! SnapGene files are a series of packets, each with a type byte, a big-endian length and data. One packet holds a byte
//! of flags and the sequence. The others, mostly XML, are only checked for truncation, except the features of a record that
//! is written back.

use std::io::{self, BufRead, ErrorKind};

use super::{copy, corrupt, explain_error, read_array, skip, snapgene_features};
use crate::message::error::Result;
use crate::read::lookahead::Lookahead;
use crate::read::recorder::RecordEmitter;
use crate::sequence::original::Annotation;

const DNA: u8 = 0;
const FEATURES: u8 = 10;
const PROTEIN: u8 = 21;
const RNA: u8 = 32;

const CIRCULAR: u8 = 1;

pub(in crate::read) fn read(input: &mut Lookahead, recorder: &mut RecordEmitter) -> Result<()> {
    let failure = |recorder: &RecordEmitter, error: io::Error| recorder.failure(explain_error("SnapGene", error));
    let mut features = Vec::new();
    while let Some((kind, len)) = next_packet(input).map_err(|error| failure(recorder, error))? {
        if kind == FEATURES && recorder.original.is_some() {
            copy(input, len as u64, &mut features).map_err(|error| failure(recorder, error))?;
            continue;
        }
        if ![DNA, PROTEIN, RNA].contains(&kind) {
            skip(input, len as u64).map_err(|error| failure(recorder, error))?;
            continue;
        }
        if recorder.is_open || len == 0 {
            return Err(failure(recorder, corrupt("a second or an empty sequence packet")));
        }
        let [flags] = read_array(input).map_err(|error| failure(recorder, error))?;
        recorder.begin(&recorder.source.default_name(), kind != PROTEIN && flags & CIRCULAR != 0, None)?;
        if kind == PROTEIN {
            recorder.check_protein_allowed()?;
        }
        while let remaining @ 1.. = len - 1 - recorder.position {
            let bytes = input.peek(1).map_err(|error| recorder.failure_here(error))?;
            if bytes.is_empty() {
                return Err(failure(recorder, ErrorKind::UnexpectedEof.into()));
            }
            let letters = bytes[..remaining.min(bytes.len())].to_vec();
            // In SnapGene, lower case is the user's highlighting and does not mean soft masking.
            match letters.iter().all(|&letter| recorder.alphabet().accepts(letter)) {
                true => recorder.unmasked_letters(&letters),
                false => recorder.unchecked_letters(&letters, false, None),
            }?;
            input.consume(letters.len());
        }
    }
    let lines = snapgene_features::as_genbank(&features, recorder.position)
        .map_err(|error| failure(recorder, corrupt(error)))?;
    if let Some(original) = &mut recorder.original {
        original.annotation = Annotation::Features { locus: Vec::new(), lines };
    }
    if recorder.position > 0 {
        Ok(())
    } else {
        Err(recorder.bad_input_error("the SnapGene file holds no sequence; export it from SnapGene as FASTA"))
    }
}

fn next_packet(input: &mut Lookahead) -> io::Result<Option<(u8, usize)>> {
    if input.peek(1)?.is_empty() {
        return Ok(None);
    }
    let [kind, len @ ..] = read_array::<5>(input)?;
    Ok(Some((kind, u32::from_be_bytes(len) as usize)))
}
