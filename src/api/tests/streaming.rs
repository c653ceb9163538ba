//! The searcher on streams and files: chunks, batches, shuffles and cancelling.

use std::collections::BTreeMap;
use std::io::{self, Cursor, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use fastrand::Rng;

use super::{random_case, shrunk};
use crate::base::sizes::Sizes;
use crate::measure::shuffle::shuffle;
use crate::sequence::{Batch, Builder, CutSummary};
use crate::test_support::{for_seeds, pick, random_text, small_sizes};
use crate::{Alphabet, ErrorKind, Found, Input, Query, Scratch, Searcher, Topology};

pub(super) fn with_sizes(query: &Query, seed: u64, chunk: Option<usize>) -> Searcher {
    let mut searcher = Searcher::new(query).unwrap().threads(3);
    let sizes = small_sizes(&mut Rng::with_seed(seed));
    searcher.runtime.sizes = Sizes { chunk: chunk.unwrap_or(sizes.chunk), ..sizes };
    searcher
}

/// Every field of every hit, the counts and the warnings; or the error.
pub(super) fn outcome(searcher: &Searcher, input: Input) -> Result<Vec<String>, String> {
    let (mut lines, fields) = (Vec::new(), searcher.fields());
    let report = searcher.run([input], |found| {
        for repeat in found.iter() {
            lines.extend(fields.iter().map(|&field| format!("{:?}", repeat.value(field, &mut Scratch::default()))));
        }
        Ok::<(), crate::SearchError>(())
    });
    let report = report.map_err(|error| error.to_string())?;
    lines.extend(report.warnings().iter().map(ToString::to_string).chain(report.notes(|setting| setting.as_flag())));
    lines.push(format!("{:?}", report.total()));
    Ok(lines)
}

#[test]
fn chunks_change_no_hit_warning_or_error() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("input");
    for_seeds(700, |rng| {
        let (mut text, query) = random_case(rng, 2500, false);
        let query = Query { mismatches: query.mismatches.min(2), max_len: None, ..query }
            .min_arm(9)
            .topology(Topology::AsStated);
        text.retain(|letter| !b"\n\0".contains(letter));
        let (is_fastq, ending, width) =
            (rng.bool(), pick(rng, &["\n", "\n", "\r\n", "\r"]), pick(rng, &[7, 60, usize::MAX, usize::MAX]));
        let mut bytes = Vec::new();
        for (number, record) in text.chunks(pick(rng, &[5, 100, 3000])).enumerate() {
            let wrapped = |letters: &[u8]| {
                letters.chunks(width).flat_map(|line| [line, ending.as_bytes()].concat()).collect::<Vec<u8>>()
            };
            let description = "description".repeat(pick(rng, &[0, 0, 1, 9]));
            bytes.extend(
                format!("{}r{} {description}{ending}", if is_fastq { '@' } else { '>' }, number % 400)
                    .bytes()
                    .chain(wrapped(record)),
            );
            if is_fastq {
                bytes.extend(format!("+{ending}").bytes().chain(wrapped(&random_text(rng, b"@+I", record.len()))));
            }
        }
        for _ in 0..pick(rng, &[0, 0, 1, 2]) {
            let place = rng.usize(..=bytes.len());
            bytes.splice(
                place..place,
                pick(rng, &["!", "\n", "\n;note note note note note\n", " 12 ", "\n>\n", "\u{feff}", "\n@"]).bytes(),
            );
        }
        std::fs::write(&path, &bytes).unwrap();
        let (seed, stream) = (rng.u64(..), || Input::reader(path.to_str().unwrap(), Cursor::new(bytes.clone())));
        let serial = outcome(&with_sizes(&query, seed + 1, Some(1 << 20)), stream());
        for input in [stream(), Input::from(&path)] {
            let chunked = outcome(&with_sizes(&query, seed, None), input);
            assert_eq!(
                chunked.as_ref().map(|lines| lines.last()),
                serial.as_ref().map(|lines| lines.last()),
                "{}",
                bytes.escape_ascii()
            );
            assert!(chunked == serial, "{query:?} {}", bytes.escape_ascii());
        }
    });
}

#[test]
fn an_input_that_fails_or_shrinks_is_an_error_at_its_place() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::from_raw_os_error(5))
        }
    }
    let fasta = format!(">a\n{}", "ACGTTGCAAC\n".repeat(50_000));
    let searcher = with_sizes(&Query::new().min_arm(100), 1, Some(5000));
    let error = outcome(&searcher, Input::reader("tape", Cursor::new(fasta.clone()).chain(Broken))).unwrap_err();
    assert!(error.starts_with("tape, record a, position 500001: "), "{error}");

    let file = Arc::new(tempfile::NamedTempFile::new().unwrap());
    std::fs::write(file.path(), fasta).unwrap();
    let own = Arc::clone(&file);
    let error = outcome(&searcher.on_progress(move |_| own.as_file().set_len(300_000).unwrap()), file.path().into())
        .unwrap_err();
    assert!(error.contains("record a, position 2727") && error.contains("changed while it was read"), "{error}");
}

#[test]
fn a_search_of_endless_input_can_be_cancelled_or_dropped() {
    /// Endless, and tells of each read.
    struct Announcing(mpsc::Sender<()>);
    impl Read for Announcing {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.send(()).map_err(io::Error::other)?;
            io::repeat(b'-').take(4096).read(buffer)
        }
    }
    let endless = || Input::reader("endless", Cursor::new(">a\n").chain(io::repeat(b'-')));
    let searcher = Searcher::new(&Query::new()).unwrap();
    // The search owns its reader, so the channel closes only when the search has really stopped.
    let (sender, receiver) = mpsc::channel();
    let scan = searcher.scan([Input::reader("endless", Cursor::new(">a\n").chain(Announcing(sender)))]).unwrap();
    receiver.recv().unwrap();
    drop(scan);
    let reads_after_the_drop = std::iter::from_fn(|| match receiver.recv_timeout(Duration::from_secs(120)) {
        Err(RecvTimeoutError::Timeout) => panic!("the search neither reads nor ends"),
        read => read.ok(),
    });
    assert!(reads_after_the_drop.take(100_000).count() < 100_000);

    let mut scan = searcher.scan([endless()]).unwrap();
    searcher.canceller().cancel();
    assert_eq!(scan.next().unwrap().unwrap_err().kind(), ErrorKind::Cancelled);
    assert!(scan.next().is_none() && scan.report().is_none());
}

#[test]
fn a_restored_hit_is_drawn_as_it_was() {
    let query = Query::new()
        .revcomp(true)
        .mismatches(1)
        .min_arm(6)
        .max_spacer(9)
        .topology(Topology::Circular)
        .energy(crate::Energy::Rna);
    let searcher = Searcher::new(&query).unwrap();
    let (found, _) = searcher.search(&random_text(&mut Rng::with_seed(2), b"ACGU", 900)).unwrap();
    assert!(found.iter().map(Found::len).sum::<usize>() > 10);
    for repeat in found.iter().flat_map(|found| found.iter()) {
        let (mut letters, mut cigar) = (Vec::new(), Vec::new());
        repeat.append_letters(repeat.start()..repeat.end(), &mut letters);
        repeat.append_cigar(&mut cigar);
        let restored = searcher.restore(b"", repeat.start(), &letters, str::from_utf8(&cigar).unwrap()).unwrap();
        assert_eq!(restored.get(0).unwrap().drawing(), repeat.drawing());
    }
    assert!(["", "4=", "3", "0=", "1M"].iter().all(|cigar| searcher.restore(b"a", 0, b"GAATTC", cigar).is_err()));
}

#[test]
fn a_shuffle_keeps_cuts_and_adjacent_pairs_and_is_uniform() {
    let shuffled = |text: &[u8], query: &Query, copy: usize| {
        let (mut runtime, encoding) = (shrunk(&mut Rng::with_seed(0)), query.encoding());
        runtime.sizes.shuffled_stretch = 100;
        let mut batch = Batch::of_letters(Builder::new(encoding, &runtime), b"", 0, text).unwrap();
        if query.topology == Topology::Circular {
            batch = batch.into_circle(usize::MAX, &mut CutSummary::default());
        }
        let copy = shuffle(encoding, &runtime, &batch, 7, copy).unwrap();
        let view = |batch: &Batch| {
            let segments = batch.sequence.segments(batch.records[0].clone());
            segments.map(|segment| (segment.clone(), batch.sequence.symbols(segment))).collect::<Vec<_>>()
        };
        (view(&batch), view(&copy))
    };
    for_seeds(300, |rng| {
        let (text, query) = random_case(rng, 2500, false);
        let (before, after) = shuffled(&text, &query, 0);
        assert_eq!(before.len(), after.len());
        for ((range, before), (same_range, after)) in before.iter().zip(&after) {
            let pairs = |symbols: &[u8]| {
                symbols.windows(2).fold(BTreeMap::new(), |mut counts, pair| {
                    *counts.entry([pair[0], pair[1]]).or_insert(0) += 1;
                    counts
                })
            };
            assert!(range == same_range && pairs(before) == pairs(after));
        }
    });
    // Twelve texts have the pairs and the ends of this one.
    let mut counts = BTreeMap::new();
    for copy in 0..2400 {
        *counts
            .entry(shuffled(b"abacabada", &Query::new().alphabet(Alphabet::Text), copy).1.remove(0).1)
            .or_insert(0) += 1;
    }
    assert!(counts.len() == 12 && counts.values().all(|count| (150..250).contains(count)), "{counts:?}");
}

#[test]
fn shuffles_do_not_depend_on_batches_or_threads() {
    let mut rng = Rng::with_seed(3);
    let fasta: String = (0..30)
        .map(|number| format!(">r{number}\n{}\n", random_text(&mut rng, b"ACGT", 40 * number).escape_ascii()))
        .collect();
    let counts = |seed: u64, sizes: u64| {
        let searcher =
            with_sizes(&Query::new().min_len(8), sizes, None).threads(1 + sizes as usize).shuffles(3).seed(seed);
        outcome(&searcher, Input::reader("a", Cursor::new(fasta.clone()))).unwrap().pop().unwrap()
    };
    assert!((1..5).all(|sizes| counts(0, sizes) == counts(0, 0)) && counts(1, 0) != counts(0, 0));
}

#[test]
fn batches_do_not_pile_up_behind_a_tile() {
    // The first record has tiles. No job is due for the others, which are too short.
    let first = random_text(&mut Rng::with_seed(4), b"ACGT", 20_000);
    let fasta = [&b">long\n"[..], &first, &b"\n>r\nACGTTGCAAC".repeat(60_000)].concat();
    for topology in [Topology::Linear, Topology::Circular] {
        let read = Arc::new(AtomicU64::new(0));
        let (own, query) = (Arc::clone(&read), Query::new().indels(true).topology(topology));
        let mut searcher =
            Searcher::new(&query).unwrap().threads(1).on_progress(move |bytes| _ = own.fetch_add(bytes, Relaxed));
        (searcher.runtime.sizes.batch_records, searcher.runtime.sizes.waiting_bytes) = (100, 10_000);
        let mut read_by_then = None;
        let note = |_| {
            read_by_then.get_or_insert(read.load(Relaxed));
            Ok::<(), crate::SearchError>(())
        };
        searcher.run([Input::reader("a", Cursor::new(fasta.clone()))], note).unwrap();
        assert!(read_by_then.unwrap() < fasta.len() as u64 / 3);
    }
}

#[test]
fn a_run_stops_just_past_its_most_symbols() {
    for_seeds(60, |rng| {
        let lens: Vec<usize> = (0..rng.usize(1..9)).map(|_| pick(rng, &[1, 70, 1500])).collect();
        let is_fastq = rng.bool();
        let record = |&len: &usize| match is_fastq {
            true => format!("@r\n{}\n+\n{}\n", "C".repeat(len), "I".repeat(len)),
            false => format!(">r\n{}\n", "C".repeat(len)),
        };
        let (text, all) = (lens.iter().map(record).collect::<String>(), lens.iter().sum::<usize>() as u64);
        let topology = if rng.bool() { Topology::Circular } else { Topology::Linear };
        let searcher = with_sizes(&Query::new().revcomp(true).topology(topology), rng.u64(..), None);
        let run = |most: u64, input: Input| {
            searcher
                .clone()
                .most_symbols(most)
                .run([input], |_| Ok::<(), crate::SearchError>(()))
                .map_err(|error| error.kind())
        };
        let input = || Input::reader("a", Cursor::new(text.clone()));
        assert_eq!(run(all, input()).unwrap().total().bases, all);
        assert_eq!(run(all - 1, input()).unwrap_err(), ErrorKind::TooLarge);
        let endless = Input::reader("a", Cursor::new(">r\n").chain(io::repeat(b'C')));
        assert_eq!(run(all, endless).unwrap_err(), ErrorKind::TooLarge);
    });
}

#[test]
fn groups_tell_their_records() {
    let records = |searcher: Searcher| {
        let mut all = Vec::new();
        let input = Input::reader("a", &b">ring round\nACGTTG\n>empty\n>line\nAACCNNNNNNNNNNGGRT\n"[..]);
        let list = |found: Found| {
            let own = (0..).map_while(|index| found.record(index).filter(|_| found.is_empty()));
            all.extend(
                own.map(|record| format!("{record:?} {} {}", record.is_circle(), record.letters(3..99).escape_ascii())),
            );
            Ok::<(), crate::SearchError>(())
        };
        searcher.run([input], list).map(|_| all).unwrap()
    };
    let searcher = Searcher::new(&Query::new().topology(Topology::CircularIf(vec!["round".into()]))).unwrap();
    let whole = ["ring:0..6 true TTGACGTTG", "empty:0..0 false ", "line:0..18 false C----------GGRT"];
    assert_eq!(records(searcher.clone()), whole);
    assert_eq!(records(searcher.region("line:15-17").unwrap()), ["line:14..17 false GGR"]);
}

#[test]
fn a_search_tells_how_far_it_is_within_a_record() {
    let letters = random_text(&mut Rng::with_seed(1), b"ACGT", 3_000_000);
    for query in [Query::new(), Query::new().topology(Topology::Circular), Query::new().revcomp(true).indels(true)] {
        let (sender, receiver) = mpsc::channel();
        let searcher = Searcher::new(&query)
            .unwrap()
            .on_search_progress(move |reached, given| sender.send((reached, given)).unwrap());
        outcome(&searcher, Input::reader("a", Cursor::new([b">a\n", &letters[..], b"\n>b\n", &letters].concat())))
            .unwrap();
        let told: Vec<(u64, u64)> = receiver.try_iter().collect();
        assert!(told.is_sorted() && told.iter().all(|(reached, given)| reached <= given), "{told:?}");
        assert!(told.iter().any(|(reached, _)| (3_500_000..5_500_000).contains(reached)), "{told:?}");
        assert!(told.last().is_some_and(|(reached, _)| reached.abs_diff(6_000_000) <= 2), "{told:?}");
    }
}

#[test]
fn progress_goes_on_through_the_second_strand_and_the_shuffles() {
    let letters = random_text(&mut Rng::with_seed(1), b"ACGT", 1_000_000);
    for query in [Query::new().both_strands(true), Query::new().revcomp(true).indels(true)] {
        let (sender, receiver) = mpsc::channel();
        let searcher = Searcher::new(&query).unwrap().shuffles(3);
        let searcher = searcher.on_search_progress(move |searched, _| sender.send(searched).unwrap());
        outcome(&searcher, Input::reader("a", Cursor::new([b">a\n", &letters[..]].concat()))).unwrap();
        let told: Vec<u64> = receiver.try_iter().collect();
        assert!(told.is_sorted() && told.last().is_some_and(|last| last.abs_diff(1_000_000) <= 1), "{told:?}");
        for quarter in 0..4 {
            assert!(told.iter().any(|searched| searched / 250_001 == quarter), "{told:?}");
        }
    }
}
