//! What the page takes on. A module has 4 GiB and positions of 32 bits, and a phone has far less memory.

use palfind::{Input, OptionKind, Options, Searcher};

use crate::failure::{Failure, mark};
use crate::host::{self, Reader};

/// Human chromosome 1 fits, and no spacer in it passes the library's limit of 2²⁸ on 32 bits.
pub const MOST_BASES: u64 = 260_000_000;

/// As many bases fit in GenBank or FASTQ.
pub const MOST_BYTES: u64 = 600_000_000;

pub const MOST_HITS: usize = 1_000_000;

/// DNA is seldom packed or compressed to less than a fifth.
const BASES_PER_PACKED_BYTE: f64 = 5.0;

/// Refuses what the first bytes and the size rule out.
pub fn check_file() -> Result<(), Failure> {
    match host::start_of(Reader::default(), 8)[..] {
        _ if host::input_size() > MOST_BYTES as f64 => Err(Failure::new("bytes", "")),
        [0xfd, b'7', b'z', b'X', b'Z', ..] => Err(Failure::new("compression", "xz")),
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Err(Failure::new("compression", "zstd")),
        [b'A', b'B', b'I', b'F', 0, ..] | [b'.', b's', b'c', b'f', 0, ..] => Err(Failure::new("trace", "")),
        _ => Ok(()),
    }
}

/// Refuses a count that the library would clip here and not in the command, so that their hits could differ.
pub fn check_count(name: &str, text: &str) -> Result<(), Failure> {
    let is_count = |kind: OptionKind| matches!(kind, OptionKind::Count | OptionKind::SwitchOrCount);
    if Options::ALL.iter().any(|option| option.name == name && name != "seed" && is_count(option.kind))
        && text.parse::<u64>().is_ok_and(|count| count > MOST_BASES)
    {
        let complaint =
            format!("in the page, {} can be at most {MOST_BASES}, the length of the longest input", mark(name, ""));
        return Err(Failure::new("settings", complaint));
    }
    Ok(())
}

/// Counts the bases of an input that may have too many, since a slow search would take minutes to tell. `counter`
/// reads as that search does, and looks for next to nothing.
pub fn check_bases(counter: Searcher) -> Result<(), Failure> {
    let is_text = host::start_of(Reader::default(), 64).iter().all(|byte| byte.is_ascii() && *byte >= b'\t');
    if host::input_size() * if is_text { 1.0 } else { BASES_PER_PACKED_BYTE } <= MOST_BASES as f64 {
        return Ok(());
    }
    let outcome = counter.most_symbols(MOST_BASES).run([Input::reader("", Reader::default())], |_| Ok(()));
    outcome.map(drop).or_else(|failure: Failure| if failure.is("bases") { Err(failure) } else { Ok(()) })
}
