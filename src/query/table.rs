//! The one definition of each option. [`super::define`] explains the form of an entry.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use super::choices::{Algorithm, Energy, Minimum, Rank, Selection, Topology};
use super::define::options;
use super::info::{Argument, CountOrOne, OptionInfo, OptionValue, ToValue, WordsOrAll};
use super::preset::Preset;
use crate::sequence::Alphabet;

const GENERAL_GROUP: OptionInfo = OptionInfo::with_heading("Options");
const STEM_GROUP: OptionInfo = OptionInfo::with_heading("What counts as a repeat");
const FILTER_GROUP: OptionInfo = OptionInfo::with_heading("Filters");
const SCOPE_GROUP: OptionInfo = OptionInfo::with_heading("What is searched");
const OUTPUT_GROUP: OptionInfo = OptionInfo::with_heading("Output");
const SPEED_GROUP: OptionInfo = OptionInfo::with_heading("Algorithm and speed");

/// The IDs of the groups of mutually exclusive options.
const MINIMUMS: u8 = 0;
const SELECTIONS: u8 = 1;
const TOPOLOGIES: u8 = 2;

/// The lowest `min_identity` allowed, in percent. Below it, random DNA aligns as well as a real repeat.
const LOWEST_IDENTITY: f64 = 50.0;

/// The salt concentrations allowed, in mM.
const CONCENTRATIONS: RangeInclusive<f64> = 0.0..=10_000.0;

/// A query, plus the options that control a run but not what counts as a hit.
#[derive(Clone, Debug, Default)]
pub(crate) struct Config {
    pub query: Query,
    pub regions: Vec<String>,
    pub region_files: Vec<PathBuf>,
    pub shard: Option<(u64, u64)>,
    pub shuffles: usize,
    pub shuffle_seed: u64,
    pub threads: usize,
    pub most_symbols: Option<u64>,
    /// The values of `--fields`, each a list with commas.
    pub fields: Vec<String>,
    /// Whether the hits go into a table with a row for each record.
    pub has_record_rows: bool,
    /// Whether each record is also kept as it was read, to be written back.
    pub keeps_originals: bool,
}

impl Config {
    pub fn field_names(&self) -> impl Iterator<Item = &str> {
        self.fields.iter().flat_map(|list| list.split(',')).map(str::trim)
    }

    /// Whether the output lists records. A shard then owns all of a record or none, and empty groups of hits matter.
    pub fn lists_records(&self) -> bool {
        self.has_record_rows || self.keeps_originals
    }

    pub fn has_regions(&self) -> bool {
        !self.regions.is_empty() || !self.region_files.is_empty()
    }
}

/// A test that is true for an invalid query, and the error message to give.
type ConflictCheck = (fn(&Query) -> bool, &'static str);

pub(super) struct Entry {
    pub info: OptionInfo,
    /// Parses and stores the option's value. The error describes the expected value.
    pub set: fn(&mut Config, &OptionValue) -> Result<(), String>,
    /// Returns the effective value, with the default filled in; `None` if the option does not apply to this run.
    pub show: fn(&Config) -> Option<OptionValue>,
    pub refusals: &'static [ConflictCheck],
}

/// Which options were set: by anyone (`all`) and by a preset (`by_preset`). Each mask has one bit per [`Key`].
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct GivenOptions {
    pub(super) all: u128,
    pub(super) by_preset: u128,
    pub preset: Option<Preset>,
}

/// Always equal, so that comparing queries ignores whether a value came from a default, a preset or the caller.
impl PartialEq for GivenOptions {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Default for Query {
    fn default() -> Self {
        Self::new()
    }
}

options! {
    /// The options of a search. Each method is the command-line flag of the same name, with the same default.
    ///
    /// ```
    /// let hairpins = palfind::Query::new().revcomp(true).min_arm(4).max_spacer(4).wobble(true);
    /// let hits = palfind::search(b"GCGGAAAACTGC", &hairpins)?;
    /// assert_eq!((hits[0].arm(), hits[0].spacer()), (4, 4));
    /// # Ok::<(), palfind::Error>(())
    /// ```
    #[derive(Clone, Debug, PartialEq)]
    #[must_use]
    pub struct Query {
        indels: bool = false,
        trim: usize = 0,
        ends: Option<usize> = None,
        minimum: Minimum = Minimum::Length(20),
        selection: Selection = Selection::All,
        topology: Topology = Topology::AsStated,
        given: GivenOptions = GivenOptions::default(),
    }

    /// Set the flags for a common job; any flag that you add overrides them
    preset: GENERAL_GROUP.value("NAME").common(),
        sets Preset => |config, preset| config.query.given.preset = Some(preset),
        shows |config| config.query.given.preset.to_value();

    /// Find inverted repeats and hairpins, instead of mirror repeats
    revcomp: STEM_GROUP.short('r').common().dna_only(), stores bool => bool = false;

    /// With --revcomp, also pair G with T or U
    wobble: STEM_GROUP.dna_only(), stores bool => bool = false,
        refuses |query| query.wobble && !query.revcomp => "[wobble] needs [revcomp]";

    /// Read ambiguity codes as a mixture of molecules, as in degenerate primers
    ///
    /// The energy and the Tm are those of the most stable variant. A stem is dropped if fewer than 1 molecule in 64
    /// could form it. Runs of N are searched, but a run of 4 or more, such as a UMI, never pairs.
    degenerate: STEM_GROUP.dna_only(), stores bool => bool = false;

    /// The kind of sequence in the input
    alphabet: STEM_GROUP.value("ALPHABET").default("dna"), stores Alphabet => Alphabet = Alphabet::Dna;

    /// With --alphabet text, the character that matches any other
    wildcard: STEM_GROUP.value("CHAR").default("?"), stores u8 => Option<u8> = None,
        shows |config| config.query.wildcard_letter().to_value(),
        refuses |query| query.wildcard.is_some() && query.alphabet != Alphabet::Text
            => "[wildcard] needs [alphabet text]";

    /// Maximum number of mismatches
    mismatches: STEM_GROUP.called("k").short('k').default("0").common(), stores usize => usize = 0,
        shows |config| (!config.query.indels).then_some(config.query.mismatches).to_value();

    /// Allow insertions and deletions between the arms
    ///
    /// Use --min-identity instead of --k. The defaults become --min-arm 50 --max-spacer 2000. A preset's --k, --trim=N
    /// and --wobble are dropped.
    indels: STEM_GROUP.common().dna_only(),
        sets bool => |config, indels| config.query.set_indels(indels),
        shows |config| config.query.indels.to_value(),
        refuses |query| query.indels && query.is_given(Key::mismatches)
            => "[indels] takes [min_identity] in place of [mismatches]",
        refuses |query| query.indels && query.trim > 1 => "[indels] takes [trim] without a number",
        refuses |query| query.indels && query.wobble => "[indels] cannot be combined with [wobble]",
        refuses |query| query.indels && query.is_given(Key::algorithm)
            => "[indels] has its own search, and cannot be combined with [algorithm]";

    /// With --indels, the minimum identity of the arms in percent
    ///
    /// The identity is 100 x pairs / (pairs + mismatches + gaps). A gap counts once, however long.
    min_identity: STEM_GROUP.value("P").default("85"), stores f64 => f64 = 85.0,
        shows |config| config.query.indels.then_some(config.query.min_identity).to_value(),
        refuses |query| query.is_given(Key::min_identity) && !query.indels
            => "[min_identity] needs [indels]; without it, use [mismatches]",
        refuses |query| !(LOWEST_IDENTITY..=100.0).contains(&query.min_identity)
            => "[min_identity] is a percentage, from 50 to 100";

    /// Minimum length of the spacer between the arms
    min_spacer: STEM_GROUP.default("0"), stores usize => usize = 0;

    /// Maximum length of the spacer, or loop, between the arms
    ///
    /// Without --revcomp, 0 counts as 1, to allow for the middle letter of a palindrome of odd length.
    max_spacer: STEM_GROUP.default("0").common(), stores usize => usize = 0,
        shows |config| (!config.query.has_unlimited_spacer()).then_some(config.query.max_spacer).to_value();

    /// Find only hits that reach to within N bases of both ends of their record or region
    ///
    /// Records are then linear, the spacer has no limit unless you give one, and an e-value applies to one record.
    /// With --indels, arms as short as 8 bases can be found.
    ends: STEM_GROUP,
        sets usize => |config, reach| config.query.set_ends(reach),
        shows |config| config.query.ends.to_value(),
        refuses |query| query.ends.is_some() && matches!(query.algorithm, Algorithm::Precise | Algorithm::Approx)
            => "[ends] needs spacers, which [algorithm precise] and approx do not support";

    /// Require N matching pairs at each end of the stem; --trim alone is --trim=1
    ///
    /// With --indels, it cuts each alignment back to its best-scoring part, so that an arm does not jump a long gap
    /// to gain a few bases.
    trim: STEM_GROUP,
        sets CountOrOne => |config, CountOrOne(pairs)| config.query.trim = pairs,
        shows |config|
            if config.query.trim > 1 { config.query.trim.to_value() } else { (config.query.trim == 1).to_value() };

    /// Keep hits of at least this length
    ///
    /// The length is that of both arms together, plus the middle letter of a mirror palindrome of odd length.
    min_len: FILTER_GROUP.short('l').default("20").one_of(MINIMUMS),
        sets usize => |config, length| config.query.minimum = Minimum::Length(length),
        shows |config| if let Minimum::Length(length) = config.query.minimum { length.to_value() } else { None };

    /// Keep hits with arms at least this long, instead of --min-len
    min_arm: FILTER_GROUP.common().one_of(MINIMUMS),
        sets usize => |config, arm| config.query.minimum = Minimum::Arm(arm),
        shows |config| if let Minimum::Arm(arm) = config.query.minimum { arm.to_value() } else { None };

    /// Keep hits of at most this length
    max_len: FILTER_GROUP, stores usize => Option<usize> = None;

    /// Keep hits with at most this many wildcards, such as N, in the arms
    max_wildcards: FILTER_GROUP, stores usize => Option<usize> = None;

    /// Drop hits whose arms are a microsatellite
    ///
    /// Arms are a microsatellite if three quarters of their bases repeat with a period of 1 to 6.
    no_simple: FILTER_GROUP, stores bool => bool = false;

    /// Drop hits whose arms are a tandem repeat of any period
    ///
    /// It drops what --no-simple does, and hits in which over 85% of an arm repeats sequence from earlier in that arm.
    no_tandem: FILTER_GROUP.dna_only(), stores bool => bool = false;

    /// Keep mirror repeats whose arms are at least P% purines, or P% pyrimidines
    min_purity: FILTER_GROUP.value("P").dna_only(), stores f64 => Option<f64> = None,
        refuses |query| query.min_purity.is_some() && query.revcomp
            => "[min_purity] is for mirror repeats, and cannot be combined with [revcomp]",
        refuses |query| query.min_purity.is_some_and(|purity| !(0.0..=100.0).contains(&purity))
            => "[min_purity] is a percentage, from 0 to 100";

    /// With --energy, keep hits whose free energy is at most X kcal/mol
    max_energy: FILTER_GROUP.value("X").dna_only(), stores f64 => Option<f64> = None,
        refuses |query| query.max_energy.is_some() && query.energy.is_none()
            => "[max_energy] needs [energy dna] or [energy rna]",
        refuses |query| query.max_energy.is_some_and(|max| !max.is_finite()) => "[max_energy] must be a number";

    /// Keep hits that melt at X degrees Celsius or above, and add their Tm as --tm does
    min_tm: FILTER_GROUP.value("X").dna_only(), stores f64 => Option<f64> = None,
        refuses |query| query.min_tm.is_some() && !query.revcomp => "[min_tm] needs [revcomp]",
        refuses |query| query.min_tm.is_some_and(|min| !min.is_finite()) => "[min_tm] must be a number";

    /// Keep hits with an e-value of at most X, and add it as --evalue does
    ///
    /// With X = 1, random DNA of any composition gives at most about one hit per megabase. With --indels, the search
    /// may skip microsatellites, whatever their e-value.
    max_evalue: FILTER_GROUP.value("X").common().dna_only(), stores f64 => Option<f64> = None,
        refuses |query| query.max_evalue.is_some_and(|max| !(max >= 0.0 && max.is_finite()))
            => "[max_evalue] must be a number from 0, such as 1 or 1e-6";

    /// With --rank terminator, keep hits with a terminator_score of at least X
    min_terminator_score: FILTER_GROUP.value("X").dna_only(), stores f64 => Option<f64> = None,
        refuses |query| query.min_terminator_score.is_some() && query.rank != Rank::Terminator
            && !query.is_from_preset(Key::min_terminator_score) => "[min_terminator_score] needs [rank terminator]",
        refuses |query| query.min_terminator_score.is_some_and(|min| !min.is_finite())
            => "[min_terminator_score] must be a number";

    /// How --no-overlap and --longest choose the best hit
    ///
    /// With energy, tm or terminator, a hit without indels is first shortened to its best part that meets every
    /// limit and filter. tm adds the field tm, and terminator adds the field terminator_score.
    rank: FILTER_GROUP.value("BY").default("arm").dna_only(), stores Rank => Rank = Rank::Arm,
        shows |config| Some(config.query.rank).filter(|&rank| rank != Rank::Arm).to_value(),
        refuses |query| query.rank == Rank::Energy && query.energy.is_none()
            => "[rank energy] needs [energy dna] or [energy rna]",
        refuses |query| query.rank == Rank::Tm && !query.revcomp => "[rank tm] needs [revcomp]",
        refuses |query| query.rank == Rank::Terminator && query.energy.is_none()
            => "[rank terminator] needs [energy rna] or [energy dna]";

    /// Where hits overlap, keep only the best
    no_overlap: FILTER_GROUP.one_of(SELECTIONS),
        sets bool => |config, is_on| toggle_choice(&mut config.query.selection, Selection::NoOverlap, is_on),
        shows |config| (config.query.selection == Selection::NoOverlap).to_value();

    /// Drop hits that lie inside another
    no_nested: FILTER_GROUP.one_of(SELECTIONS),
        sets bool => |config, is_on| toggle_choice(&mut config.query.selection, Selection::NotNested, is_on),
        shows |config| (config.query.selection == Selection::NotNested).to_value();

    /// Keep only the best hit of each record or region, which by default has the longest arm
    longest: FILTER_GROUP.alias("best").one_of(SELECTIONS),
        sets bool => |config, is_on| toggle_choice(&mut config.query.selection, Selection::Longest, is_on),
        shows |config| (config.query.selection == Selection::Longest).to_value();

    /// Treat all records as circular, or only those whose header has one of these words
    ///
    /// GenBank, EMBL and SnapGene records say whether they are circular. A region is always linear.
    circular: SCOPE_GROUP.value("WORD").one_of(TOPOLOGIES),
        sets WordsOrAll => |config, WordsOrAll(which)| match which {
            Ok(words) => config.query.topology = Topology::CircularIf(words),
            Err(is_on) => toggle_choice(&mut config.query.topology, Topology::Circular, is_on),
        },
        shows |config| match &config.query.topology {
            Topology::CircularIf(words) => words.to_value(),
            topology => (*topology == Topology::Circular).to_value(),
        },
        refuses |query| matches!(&query.topology, Topology::CircularIf(words)
            if words.iter().any(|word| word.is_empty() || word.contains(char::is_whitespace)))
            => "[circular] takes single words of a header, such as a record's name";

    /// Treat all records as linear, even those that say they are circular
    linear: SCOPE_GROUP.one_of(TOPOLOGIES),
        sets bool => |config, is_on| toggle_choice(&mut config.query.topology, Topology::Linear, is_on),
        shows |config| (config.query.topology == Topology::Linear).to_value();

    /// Search the reverse complement too, which matters with --wobble and --energy
    ///
    /// Its hits have the strand '-', and coordinates on the plus strand. Their sequences, cigar, structure and flanks
    /// read 5' to 3' on the minus strand. --no-nested and --no-overlap treat each strand separately.
    both_strands: SCOPE_GROUP.dna_only(), stores bool => bool = false;

    /// In a file without headers, read each line as a record, named line_N
    per_line: SCOPE_GROUP.for_inputs(), stores bool => bool = false;

    /// Skip runs of at least this many N as assembly gaps; 0 searches them
    gap_len: SCOPE_GROUP.default("10, and 0 for text or with --degenerate"), stores usize => Option<usize> = None,
        shows |config| config.query.gap_len_or_default().to_value();

    /// Skip soft-masked (lower-case) bases; with --indels, arms can still extend through them
    skip_masked: SCOPE_GROUP, stores bool => bool = false;

    /// Search only NAME or NAME:START-END, 1-based as in samtools; repeatable
    ///
    /// Each region is searched as a sequence of its own, and reported in its record's coordinates. Overlapping
    /// regions are merged first. A .fai index, with .gzi for BGZF, is used if there is one.
    region: SCOPE_GROUP.value("REGION").for_inputs(),
        sets Vec<String> => |config, regions| config.regions = regions,
        shows |config| config.regions.to_value();

    /// Search only the regions in a BED, GFF3 or GTF file; repeatable
    regions_file: SCOPE_GROUP.value("FILE").for_inputs(),
        sets Vec<PathBuf> => |config, paths| config.region_files = paths,
        shows |config| config.region_files.to_value();

    /// Search each region on its own, along its strand, and do not merge those that overlap
    ///
    /// This adds the fields region, which is its name in the file, and strand. A hit in two regions is written for
    /// each. Regions on records that the input lacks are skipped, with a warning.
    each_region: SCOPE_GROUP.for_inputs(), stores bool => bool = false;

    /// Do the I-th of N equal parts of the work, for job arrays
    ///
    /// The outputs of shards 1 to N, concatenated in order, are the output of a single run. The input
    /// must be a file, and not FASTQ, SAM or BAM. FASTA must be uncompressed or BGZF.
    shard: SCOPE_GROUP.value("I/N").for_inputs(),
        sets (u64, u64) => |config, shard| config.shard = Some(shard),
        shows |config| config.shard.to_value();

    /// With --revcomp, add each stem's free energy as dna or as rna
    ///
    /// It is the free energy at 37 C of this one hairpin, and not that of the best fold or of extruding a cruciform.
    /// The parameters are Mathews 2004 for dna and Turner 2004 for rna, from the ViennaRNA package. It is written
    /// in every format that has fields, such as tsv.
    energy: OUTPUT_GROUP.value("KIND").common().dna_only(), stores Energy => Option<Energy> = None,
        refuses |query| query.energy.is_some() && !query.revcomp => "[energy] needs [revcomp]";

    /// With --revcomp, add the melting temperature of each stem as a DNA hairpin
    ///
    /// It is in degrees Celsius, by the parameters of SantaLucia and Hicks (2004), and empty if it is below 0. It
    /// is written in every format that has fields, such as tsv.
    tm: OUTPUT_GROUP.dna_only(), stores bool => bool = false,
        refuses |query| query.tm && !query.revcomp => "[tm] needs [revcomp]";

    /// For the Tm, the concentration of sodium and potassium in mM
    sodium: OUTPUT_GROUP.value("MM").default("50").dna_only(), stores f64 => f64 = 50.0,
        shows |config| config.query.has_tm().then_some(config.query.sodium).to_value(),
        refuses |query| query.is_given(Key::sodium) && !query.has_tm() => "[sodium] needs [tm]",
        refuses |query| !CONCENTRATIONS.contains(&query.sodium) => "[sodium] is in mM, from 0 to 10000";

    /// For the Tm, the concentration of magnesium in mM
    magnesium: OUTPUT_GROUP.value("MM").default("1.5").dna_only(), stores f64 => f64 = 1.5,
        shows |config| config.query.has_tm().then_some(config.query.magnesium).to_value(),
        refuses |query| query.is_given(Key::magnesium) && !query.has_tm() => "[magnesium] needs [tm]",
        refuses |query| !CONCENTRATIONS.contains(&query.magnesium) => "[magnesium] is in mM, from 0 to 10000";

    /// For the Tm, the concentration of all dNTPs together in mM
    dntp: OUTPUT_GROUP.value("MM").default("0.6").dna_only(), stores f64 => f64 = 0.6,
        shows |config| config.query.has_tm().then_some(config.query.dntp).to_value(),
        refuses |query| query.is_given(Key::dntp) && !query.has_tm() => "[dntp] needs [tm]",
        refuses |query| !CONCENTRATIONS.contains(&query.dntp) => "[dntp] is in mM, from 0 to 10000",
        refuses |query| query.sodium_equivalent() == 0.0
            => "a Tm needs some salt: give [sodium] above 0, or more [magnesium] than [dntp]";

    /// Add each hit's e-value: the number of equally good hits expected in a megabase of random DNA
    ///
    /// It is an upper bound, for the spacer lengths searched and the dinucleotide composition around the hit. It is
    /// written in every format that has fields, such as tsv.
    evalue: OUTPUT_GROUP.dna_only(), stores bool => bool = false;

    /// Add the N bases on each side of a hit, and any target-site duplication
    ///
    /// The fields are left_flank, right_flank and tsd. In fasta, the flanks are in lower case. They can reach
    /// past the ends of a region. With --ends and --indels, tsd may lie up to 6 bases further
    /// in or out.
    flank: OUTPUT_GROUP, stores usize => Option<usize> = None;

    /// Choose the columns of tsv, jsonl or records, as in record,start,arm; in bed, add them after the sixth
    ///
    /// Beside the usual fields there are record_length, left_length and right_length.
    fields: OUTPUT_GROUP.value("NAMES").for_inputs(),
        sets Vec<String> => |config, names| config.fields = names,
        shows |config| (!config.fields.is_empty()).then(|| config.fields.clone()).to_value();

    /// Also search N shuffled copies, to show how many hits are expected at random
    shuffles: OUTPUT_GROUP,
        sets usize => |config, shuffles| config.shuffles = shuffles,
        shows |config| (config.shuffles > 0).then_some(config.shuffles).to_value();

    /// The random seed of the shuffles
    seed: OUTPUT_GROUP.default("0"),
        sets u64 => |config, seed| config.shuffle_seed = seed,
        shows |config| (config.shuffles > 0).then_some(config.shuffle_seed).to_value();

    /// Number of threads; 0 uses every available CPU, up to SLURM_CPUS_PER_TASK
    threads: SPEED_GROUP.short('t').default("0"),
        sets usize => |config, threads| config.threads = threads,
        shows |_| None;

    /// The search algorithm; all give the same hits, but approx can miss those just above the minimum length
    algorithm: SPEED_GROUP.short('a').value("ALGORITHM").default("auto"), stores Algorithm => Algorithm = Algorithm::Auto,
        shows |config| (!config.query.indels).then_some(config.query.algorithm).to_value(),
        refuses |query| matches!(query.algorithm, Algorithm::Precise | Algorithm::Approx)
            && query.min_spacer.max(query.max_spacer) > 0
            => "[algorithm precise] and approx do not support [min_spacer] or [max_spacer]; auto, scan, naive, lce and lcew do";

    /// With --indels, skip k-mers that have more than N matches nearby, as in satellites; 0 skips none
    max_seed_copies: SPEED_GROUP.default("64"), stores usize => usize = 64,
        shows |config| config.query.indels.then_some(config.query.max_seed_copies).to_value(),
        refuses |query| query.is_given(Key::max_seed_copies) && !query.indels => "[max_seed_copies] needs [indels]";

    /// For lcew, the number of wildcard runs per table row; a larger value saves memory
    tradeoff: SPEED_GROUP.value("T").default("the paper's balance"), stores usize => Option<usize> = None,
        refuses |query| query.tradeoff.is_some() && query.algorithm != Algorithm::Lcew
            => "[tradeoff] needs [algorithm lcew]",
        refuses |query| query.tradeoff == Some(0) => "[tradeoff] must be at least 1";

    /// For precise, the step between two convolved prefixes
    block_size: SPEED_GROUP.value("U").default("from measured costs"), stores usize => Option<usize> = None,
        refuses |query| query.block_size.is_some() && query.algorithm != Algorithm::Precise
            => "[block_size] needs [algorithm precise]",
        refuses |query| query.block_size == Some(0) => "[block_size] must be at least 1";

    /// For approx, the allowed error in arm length, above 0 and at most 0.5
    epsilon: SPEED_GROUP.value("E").default("0.1"), stores f64 => f64 = 0.1,
        shows |config| (config.query.algorithm == Algorithm::Approx).then_some(config.query.epsilon).to_value(),
        refuses |query| query.is_given(Key::epsilon) && query.algorithm != Algorithm::Approx
            => "[epsilon] needs [algorithm approx]",
        refuses |query| !(query.epsilon > 0.0 && query.epsilon <= 0.5) => "[epsilon] must be above 0 and at most 0.5";
}

/// Sets `chosen` to `choice` if `is_on`. Otherwise resets it to the default, but only if it equals `choice`.
fn toggle_choice<T: PartialEq + Default>(chosen: &mut T, choice: T, is_on: bool) {
    if is_on {
        *chosen = choice;
    } else if *chosen == choice {
        *chosen = T::default();
    }
}
