use std::collections::BTreeSet;

use std::io::Read;
use std::process::{Command, Stdio};

use crate::support::{PALFIND, ROOT, Scratch, back_ends, project_file};

#[test]
fn wrong_calls_exit_2_and_name_the_flag() {
    let scratch = Scratch::new();
    for (arguments, phrase) in [
        ("--wobble", "--revcomp"),
        ("-r --alphabet protein", "--alphabet"),
        ("--wildcard x", "--alphabet text"),
        ("--alphabet text --wildcard xy", "--wildcard"),
        ("--min-len 5 --min-arm 3", "--min-arm"),
        ("--longest --no-nested", "--longest"),
        ("--min-spacer 5 --max-spacer 4", "--min-spacer"),
        ("-r --min-spacer 1", "--max-spacer"),
        ("--min-len 9 --max-len 8", "--max-len"),
        ("--min-arm 5 --max-len 9", "--max-len"),
        ("--k -1", "--k"),
        ("--k 99999999999999999999", "--k"),
        ("-a precise --max-spacer 3", "lcew"),
        ("-a approx --max-spacer 3", "lcew"),
        ("-a approx --epsilon 0", "--epsilon"),
        ("-a approx --epsilon 0.6", "--epsilon"),
        ("-a approx --epsilon NaN", "--epsilon"),
        ("--epsilon 0.1", "approx"),
        ("-a lcew --tradeoff 0", "--tradeoff"),
        ("-a precise --block-size 0", "--block-size"),
        ("--shard 0/3", "--shard"),
        ("--shard 4/3", "--shard"),
        ("--region a:9-3", "--region"),
        ("--region a:0-3", "--region"),
        ("--index", "--output"),
        ("--index -o x.fa.gz", "--format"),
        ("-o x.bed.xz", "--output"),
        ("--summary -", "--summary"),
        ("--indels --k 0", "--min-identity"),
        ("--indels --trim=2", "--trim"),
        ("-r --indels --wobble", "--wobble"),
        ("--indels -a auto", "--algorithm"),
        ("--indels --alphabet protein", "--alphabet dna"),
        ("--indels --min-identity 0.9", "--min-identity"),
        ("--min-identity 90", "--indels"),
        ("-r --min-purity 90", "--min-purity"),
        ("--energy dna", "--revcomp"),
        ("-r --max-energy -3", "--energy"),
        ("--no-overlap --longest", "--no-overlap"),
        ("--circular --linear", "--linear"),
        ("--circular=", "--circular"),
        ("-f paf", "--revcomp"),
    ] {
        scratch.palfind(arguments, "GAATTC").fails(2, &[phrase]);
    }
}

#[test]
fn extreme_values_work_or_name_the_flag() {
    let scratch = Scratch::new();
    let flags = [
        "--k",
        "--min-len",
        "--min-arm",
        "--max-len",
        "--max-wildcards",
        "--gap-len",
        "--min-spacer",
        "--max-spacer",
        "-t",
    ];
    let calls = flags.into_iter().chain([
        "-a lcew --tradeoff",
        "-a precise --block-size",
        "--max-spacer 18446744073709551615 --min-spacer",
    ]);
    for call in calls {
        let gapped = if call.contains("-a ") || call == "--k" { "" } else { "-r --indels" };
        let modes = ["", "-r --trim", "-a lce", "--circular --no-overlap --shuffles 1", gapped];
        for value in [0, 1, u64::from(u32::MAX), u64::MAX / 2, u64::MAX] {
            for mode in modes.into_iter().filter(|mode| !(call.contains("-a ") && mode.contains("-a "))) {
                let outcome = scratch.palfind(&format!("{mode} {call} {value}"), "GAATTCNNGAATTCGAATTCNNGAATTC");
                if outcome.status != Some(0) {
                    outcome.fails(2, &[call.rsplit(' ').next().unwrap()]);
                }
            }
        }
    }
    let everything = scratch.palfind(&format!("-r --k {0} --max-spacer {0} --min-arm 3", u64::MAX), "GAACTCG").ok();
    assert_eq!(everything, "stdin\t0\t6\tIR_3-0-1\t1\t.\nstdin\t0\t7\tIR_3-1-2\t2\t.\nstdin\t1\t7\tIR_3-0-3\t3\t.\n");
}

#[test]
fn an_oversized_table_is_refused_with_a_tradeoff_that_works() {
    let scratch = Scratch::new();
    let fasta = "ACN".repeat(20_000);
    let refusal = scratch.palfind("-a lcew --tradeoff 1", &fasta);
    refusal.fails(2, &["--tradeoff 1 ", "memory"]);
    let advice = refusal.stderr.split_once("use ").unwrap().1.trim_end().trim_end_matches(" or more");
    assert!(scratch.palfind(&format!("-a lcew {advice}"), &fasta).ok() == scratch.palfind("", &fasta).ok());
}

#[test]
fn version_names_the_back_end() {
    let scratch = Scratch::new();
    for back_end in back_ends() {
        assert!(scratch.palfind_on(back_end, "--version").ok().contains(back_end));
    }
    scratch.palfind_on("mmx", "ecoli.fa").fails(2, &["PALFIND_SIMD", "portable"]);
}

#[test]
fn the_short_help_fits_a_screen_and_starts_with_a_job_for_each_preset() {
    let help = Scratch::new().palfind("-h", "").ok();
    let jobs = help.split("Usage:").next().unwrap();
    let Some(palfind::OptionKind::Choice(presets)) = palfind::Options::ALL.first().map(|option| option.kind) else {
        panic!("the first option is the preset");
    };
    assert!(presets.iter().all(|(name, _)| jobs.contains(&format!("--preset {name}"))), "{jobs}");
    assert!(help.contains("--revcomp") && help.lines().count() <= 45, "{help}");
}

#[test]
fn a_preset_is_the_flags_that_the_help_gives_and_other_flags_win() {
    let scratch = Scratch::new();
    let parameters = |arguments: &str| {
        let summary = scratch.palfind(&format!("{arguments} -o rows --summary -"), "ACGT").ok();
        summary
            .lines()
            .filter(|line| !line.contains("\"preset"))
            .map(|line| line.trim_end_matches(','))
            .collect::<String>()
    };
    let help = scratch.palfind("--help", "").ok();
    let section = help.split_once("Presets:\n").unwrap().1.split_once("\n\n").unwrap().0;
    let mut presets: Vec<(&str, String)> = Vec::new();
    for line in section.lines() {
        match line.split_once(':') {
            Some((name, _)) => presets.push((name, String::new())),
            None => presets.last_mut().unwrap().1 += &format!(" {line}"),
        }
    }
    assert_eq!(presets.len(), 11);
    for (name, flags) in presets {
        assert_eq!(parameters(&format!("--preset {name}")), parameters(&flags));
    }
    assert_eq!(
        parameters("-l 30 --longest --preset hairpin --trim=0 --k 2"),
        parameters("-r --k 2 -l 30 --min-spacer 3 --max-spacer 100 --no-simple --longest")
    );
    assert!(!parameters("--linear --preset plastid").contains("circular"));
}

#[test]
fn the_man_page_is_current() {
    let generated = Scratch::new().palfind("--generate man", "").ok();
    assert!(generated == project_file("man/palfind.1"), "run: cargo run -- --generate man > man/palfind.1");
}

#[test]
fn the_binary_carries_its_licences() {
    let text = Scratch::new().palfind("--generate licences", "").ok().to_owned();
    assert!(text.starts_with(&project_file("LICENSE")));
    for credit in ["ViennaRNA", "University of Vienna", "needletail", "libdeflate"] {
        assert!(text.contains(credit), "{credit}");
    }
}

#[test]
fn the_reference_and_the_completions_have_every_flag() {
    /// The words that follow `marker` in a text, each whole.
    fn after<'a>(text: &'a str, marker: &'a str) -> BTreeSet<&'a str> {
        let word = |rest: &'a str| rest.split(|letter: char| letter != '-' && !letter.is_ascii_lowercase()).next();
        text.split(marker).skip(1).filter_map(word).filter(|word| word.starts_with(char::is_alphabetic)).collect()
    }
    let scratch = Scratch::new();
    let help = scratch.palfind("--help", "").ok();
    let flags = after(&help, "--");
    assert!(flags.len() > 45 && flags.contains("k"));
    let script = |shell: &str| scratch.palfind(&format!("--generate {shell}"), "").ok();
    // Completions quote the help, which names flags too, so each marker is that of a definition.
    let bash = script("bash").lines().filter(|line| line.contains("opts=")).collect::<String>();
    let zsh = script("zsh").replace("'*--", "'--");
    for (text, marker) in
        [(bash, "--"), (zsh, "'--"), (script("fish"), " -l "), (project_file("docs/reference.md"), "`--")]
    {
        assert_eq!(flags.difference(&after(&text, marker)).next(), None, "{marker}");
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let mut command = Command::new(PALFIND);
    command.args(["--k", "2", "--min-len", "4", &format!("{ROOT}/test-data/human_x.fa")]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn a_message_tells_which_of_its_flags_a_preset_has_set() {
    let scratch = Scratch::new();
    for (arguments, status, ending) in [
        ("--preset hairpin --k 2 --indels", 2, "in place of --k"),
        ("--preset large --k 1", 2, "; --preset large sets --indels and --min-identity"),
        ("--preset hairpin --max-spacer 2", 2, "; --preset hairpin sets --min-spacer"),
        ("--preset triplex -r", 2, "; --preset triplex sets --min-purity"),
        ("--preset cruciform", 1, "; --preset cruciform sets --revcomp"),
    ] {
        scratch.palfind(arguments, "MKVLE").fails(status, &[&format!("{ending}\n")]);
    }
}

#[test]
fn input_that_is_too_short_for_any_hit_is_told() {
    let scratch = Scratch::new();
    for (arguments, remedy) in [
        ("-r", "has 6 symbols; lower --min-len 20)"),
        ("-r --min-arm 3 --min-spacer 1 --max-spacer 9", "lower --min-arm 3 or --min-spacer 1)"),
        ("--preset cruciform", "lower --min-arm 10; --preset cruciform sets --min-arm)"),
        ("-r -l 6 --region a:2-6", "has 5 symbols"),
    ] {
        scratch.palfind(arguments, ">a\nGAATTC\n>b\nGA\n").fails(0, &[remedy]);
    }
    for arguments in ["-l 6", "--min-arm 3", "-q"] {
        assert_eq!(scratch.palfind(arguments, ">a\nGAATTC\n>b\nGA\n").stderr, "");
    }
}
