//! Parses the command line. The search flags come from the library's option table, and the command's own flags are
//! defined here. The help, the man page and the completions are all generated from [`command`].

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, ValueParser};
use clap::{Arg, ArgAction, ArgMatches, Command, Parser, ValueHint};

use super::help;
use palfind::{Format, OptionInfo, OptionKind, OptionValue, Options, SearchError};

const OUTPUT_HEADING: &str = "Output";

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub(super) enum Generated {
    Man,
    Bash,
    Zsh,
    Fish,
    Licences,
}

#[derive(Debug, Parser)]
#[command(name = "palfind", bin_name = "palfind", version)]
#[command(args_override_self = true, allow_negative_numbers = true, max_term_width = 110)]
pub(super) struct Args {
    /// FASTA, FASTQ, GenBank, EMBL, SnapGene, 2bit, SAM, BAM, GFA, GFF3 or a table; - is stdin
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,

    /// Print the man page, shell completions or the licences of what palfind contains, and exit
    #[arg(long, value_name = "WHAT", exclusive = true, hide_short_help = true)]
    pub generate: Option<Generated>,

    /// Write the hits to this file instead of standard output
    ///
    /// The file's ending chooses the format, and .gz compresses it as BGZF. The file appears only when it is complete.
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = OUTPUT_HEADING)]
    pub output: Option<PathBuf>,

    /// bed, bed12, bedpe, gff3, tsv, jsonl, fasta, paf, genbank, records or pretty
    ///
    /// records is a table with a row for each record, and pretty draws each stem. The default comes from the name
    /// given to --output, and is otherwise bed.
    #[arg(short, long, value_name = "NAME", hide_possible_values = true, help_heading = OUTPUT_HEADING)]
    pub format: Option<Format>,

    /// With --preset foldback, write every read with its folds cut off
    ///
    /// A read with a hit is cut in the middle of its best hit's spacer, and its longer side is searched again. The
    /// name's ending chooses FASTA, FASTQ or BAM, and .gz compresses. BAM needs unaligned BAM or SAM as input.
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = OUTPUT_HEADING)]
    pub unfold: Option<PathBuf>,

    /// With --preset plastid, write each plastome as LSC, IRb, SSC, IRa
    ///
    /// The file is FASTA. Each plastome is turned to run the same way as the first record that has a repeat, so put a
    /// reference first.
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = OUTPUT_HEADING)]
    pub orient: Option<PathBuf>,

    /// Write a tabix index beside a .gz output
    #[arg(long, help_heading = OUTPUT_HEADING, hide_short_help = true)]
    pub index: bool,

    /// Write the parameters and each input's counts as JSON; a name ending in _mqc.json is for MultiQC
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = OUTPUT_HEADING, hide_short_help = true)]
    pub summary: Option<PathBuf>,

    /// Plot the positions and lengths of the hits as SVG
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = OUTPUT_HEADING, hide_short_help = true)]
    pub plot: Option<PathBuf>,

    /// Print errors only, with no warnings or progress
    #[arg(short, long, help_heading = OUTPUT_HEADING, hide_short_help = true)]
    pub quiet: bool,
}

pub(super) fn command() -> Command {
    let command = with_flags(|option| with_help(flag(option), option));
    let command = command.about(help::short_about()).long_about(help::long_about());
    command.after_help(help::SHORT_HELP_FOOTER).after_long_help(help::reference())
}

/// Parses without help text first, since building it slows short runs. Help, version and errors take a second parse.
pub(super) fn matches(arguments: &[OsString], version: String) -> Result<ArgMatches, clap::Error> {
    with_flags(flag)
        .try_get_matches_from(arguments)
        .or_else(|_| command().version(version).try_get_matches_from(arguments))
}

fn with_flags(flag: impl Fn(&OptionInfo) -> Arg) -> Command {
    // clap orders help headings by their first flag. The command's own flags are mostly under "Output", so they are
    // inserted just before the library's first option with that heading.
    let first_of_output = Options::ALL.iter().take_while(|option| option.heading != OUTPUT_HEADING).count();
    let (before, after) = Options::ALL.split_at(first_of_output);
    let with_own = <Args as clap::Args>::augment_args(Command::new("palfind").args(before.iter().map(&flag)));
    with_own.args(after.iter().map(&flag))
}

fn with_help(flag: Arg, option: &OptionInfo) -> Arg {
    let mut paragraphs: Vec<String> = option.help().collect();
    paragraphs[0].extend(option.default.map(|default| format!(" [default: {default}]")));
    flag.help_heading(Some(option.heading).filter(|&heading| heading != "Options"))
        .hide_short_help(!option.is_common)
        .help(&paragraphs[0])
        .long_help(paragraphs.join("\n\n"))
}

fn flag(option: &OptionInfo) -> Arg {
    let flag = Arg::new(option.name)
        .long(option.name.replace('_', "-"))
        .short(option.short)
        .visible_aliases(option.alias)
        .action(ArgAction::Append)
        .value_parser(ValueParser::os_string());
    let with_value = |flag: Arg| flag.value_name(option.value_name);
    match option.kind {
        OptionKind::Switch => flag.action(ArgAction::SetTrue).value_parser(ValueParser::bool()),
        // The value needs an `=`, so that a file that follows the flag is not taken for one.
        OptionKind::SwitchOrCount | OptionKind::SwitchOrWords => with_value(flag).num_args(0..=1).require_equals(true),
        OptionKind::Choice(choices) => {
            let values = choices.iter().map(|&(name, help)| PossibleValue::new(name).help(help));
            with_value(flag).value_parser(PossibleValuesParser::new(values)).hide_possible_values(option.is_common)
        }
        OptionKind::Paths => with_value(flag).value_hint(ValueHint::FilePath),
        _ => with_value(flag),
    }
}

/// Collects the search options given on the command line.
pub(super) fn options(matches: &ArgMatches) -> Result<Options, SearchError> {
    let mut options = Options::new();
    for option in Options::ALL {
        if option.kind == OptionKind::Switch {
            matches.get_flag(option.name).then(|| options.set(option.name, OptionValue::Switch(true))).transpose()?;
            continue;
        }
        for mut values in matches.get_raw_occurrences(option.name).into_iter().flatten() {
            let value = values.next().map_or(OptionValue::Switch(true), |text| OptionValue::Text(text.into()));
            options.set(option.name, value)?;
        }
    }
    Ok(options)
}
