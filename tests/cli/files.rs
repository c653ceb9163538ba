use std::fs;
use std::io::Read;

use crate::support::Scratch;

/// A scratch directory with three earlier outputs in `out`.
fn with_earlier_outputs() -> Scratch {
    let scratch = Scratch::new();
    fs::create_dir(scratch.path("out")).unwrap();
    OUTPUT_FILES.iter().for_each(|name| scratch.write(name, "old"));
    scratch
}

const OUTPUT_FILES: [&str; 3] = ["out/a.bed", "out/a.json", "out/a.svg"];
const ALL_OUTPUTS: &str = "-o out/a.bed --summary out/a.json --plot out/a.svg";

#[track_caller]
fn assert_untouched(scratch: &Scratch) {
    assert_eq!(OUTPUT_FILES.map(|name| scratch.read(name)), ["old"; 3]);
    assert_eq!(scratch.path("out").read_dir().unwrap().count(), 3);
}

#[test]
fn an_error_leaves_earlier_files_alone() {
    let scratch = with_earlier_outputs();
    scratch.palfind(&format!("{ALL_OUTPUTS} human_x.fa -"), ">p\nMKVL").fails(1, &["protein"]);
    assert_untouched(&scratch);
}

#[cfg(unix)]
#[test]
fn a_full_disk_leaves_earlier_files_alone() {
    let scratch = with_earlier_outputs();
    scratch
        .bash(&format!("ulimit -f 8; palfind --min-len 6 {ALL_OUTPUTS} human_x.fa"))
        .fails(1, &["out/a.bed", "cannot write"]);
    assert_untouched(&scratch);
}

#[cfg(unix)]
#[test]
fn a_kill_leaves_earlier_files_alone() {
    let scratch = with_earlier_outputs();
    // Opening the pipe for writing returns once palfind has its outputs and has begun to read.
    let script = format!("mkfifo in; palfind {ALL_OUTPUTS} in & exec 3>in; cat human_x.fa >&3; kill $!; wait $!");
    assert_eq!(scratch.bash(&script).status, Some(128 + 15));
    assert_untouched(&scratch);
}

#[cfg(target_os = "linux")]
#[test]
fn running_out_of_memory_is_said_and_leaves_earlier_files_alone() {
    let scratch = with_earlier_outputs();
    scratch.bash(&format!("ulimit -v 190000; palfind -t 1 {ALL_OUTPUTS} <(yes ACGTTNCA)")).fails(1, &["memory"]);
    assert_untouched(&scratch);
}

#[cfg(target_os = "linux")]
#[test]
fn a_limit_on_address_space_lowers_the_number_of_threads() {
    let scratch = Scratch::new();
    let record = scratch.read("human_x.fa");
    let lines = record.split_once('\n').unwrap().1;
    scratch.write("long.fa", format!(">long\n{}", lines.repeat(60_000_000 / lines.len())));
    let expected = scratch.palfind("-t 1 -k 1 long.fa", "").ok();
    for kilobytes in [200_000, 300_000, 400_000, 600_000] {
        assert!(scratch.bash(&format!("ulimit -v {kilobytes}; palfind -t 12 -k 1 long.fa")).ok() == expected);
    }
}

#[test]
fn a_name_that_promises_another_format_gets_a_warning() {
    let scratch = Scratch::new();
    for (call, warns) in [
        ("x.gb", false),
        ("x.fastq", true),
        ("x.vcf.gz", true),
        ("x.paf", true),
        ("x.paf -r", false),
        ("x.gb -f bed", false),
        ("x.txt", false),
    ] {
        assert_eq!(scratch.palfind(&format!("ecoli.fa -o {call}"), "").stderr.contains("is BED"), warns, "{call}");
    }
}

#[test]
fn an_output_may_not_be_an_input_or_another_output() {
    let scratch = Scratch::new();
    fs::hard_link(scratch.path("ecoli.fa"), scratch.path("hard.bed")).unwrap();
    let before = scratch.read("ecoli.fa");
    for call in ["ecoli.fa -o ./ecoli.fa", "ecoli.fa --plot hard.bed"] {
        scratch.palfind(call, "").fails(2, &["also an input"]);
    }
    #[cfg(unix)]
    for call in ["ecoli.fa -o soft.bed", "-o ecoli.fa <ecoli.fa", "ecoli.fa >>ecoli.fa"] {
        scratch.bash(&format!("ln -sf ecoli.fa soft.bed; palfind {call}")).fails(2, &["also an input"]);
    }
    #[cfg(any(target_os = "macos", windows))]
    scratch.palfind("ecoli.fa -o new --summary NEW", "").fails(2, &["same file"]);
    scratch.palfind("ecoli.fa -o new --summary ./new", "").fails(2, &["same file"]);
    assert!(scratch.read("ecoli.fa") == before);
}

#[test]
fn an_unwritable_output_is_reported_before_the_search() {
    let scratch = Scratch::new();
    for flag in ["-o", "--summary", "--plot"] {
        for path in ["missing/x", ".", &format!("missing{}", std::path::MAIN_SEPARATOR)] {
            let outcome = scratch.palfind(&format!("human_x.fa {flag} {path}"), "");
            outcome.fails(1, &[path, "cannot write"]);
            assert!(outcome.stdout.is_empty());
        }
    }
}

#[test]
fn earlier_files_are_replaced() {
    let scratch = with_earlier_outputs();
    scratch.palfind(&format!("{ALL_OUTPUTS} human_x.fa"), "").ok();
    assert_eq!(scratch.read("out/a.bed"), scratch.palfind("human_x.fa", "").ok());
    assert_eq!(scratch.path("out").read_dir().unwrap().count(), 3);
}

#[cfg(unix)]
#[test]
fn results_that_cannot_get_their_name_are_kept() {
    let scratch = Scratch::new();
    let script = "mkfifo in; palfind -o a.bed in & exec 3>in; mkdir a.bed; cat human_x.fa >&3; exec 3>&-; wait $!";
    let outcome = scratch.bash(script);
    outcome.fails(1, &["a.bed: cannot write", "the results are in "]);
    let kept = outcome.stderr.rsplit_once(" in ").unwrap().1.trim_end();
    assert_eq!(scratch.read(kept), scratch.palfind("human_x.fa", "").ok());
}

#[cfg(windows)]
#[test]
fn the_null_device_is_written_through() {
    assert_eq!(Scratch::new().palfind("human_x.fa -o NUL --summary nul", "").ok(), "");
}

#[cfg(unix)]
#[test]
fn devices_pipes_and_links_are_written_through() {
    let scratch = Scratch::new();
    let expected = scratch.palfind("human_x.fa", "").ok();
    for script in [
        "palfind human_x.fa -o /dev/stdout --summary /dev/null --plot /dev/null",
        "palfind human_x.fa -o /dev/stdout >redirected; cat redirected",
        "mkfifo pipe; palfind human_x.fa -o pipe & cat pipe; test -p pipe",
        "ln -s target link; palfind human_x.fa -o link; test -L link; cat target",
    ] {
        assert_eq!(scratch.bash(script).ok(), expected);
    }
}

#[cfg(unix)]
#[test]
fn a_closed_summary_pipe_does_not_lose_the_output() {
    // The input ends only after the summary's reader has gone.
    let script =
        "mkfifo pipe; { : <pipe; cat human_x.fa; } | palfind -o a.bed --summary pipe; palfind human_x.fa | cmp - a.bed";
    assert_eq!(Scratch::new().bash(script).ok(), "");
}

#[cfg(target_os = "linux")]
#[test]
fn a_failed_write_is_an_error() {
    Scratch::new().bash("palfind human_x.fa >/dev/full").fails(1, &["No space left"]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_system_without_fsync_is_written_to_but_a_failed_fsync_is_an_error() {
    let scratch = with_earlier_outputs();
    scratch.write("fsync.c", "#include <errno.h>\nint fsync(int file) { errno = CODE; return -1; }\n");
    let run = |code: &str| {
        let compile = format!("cc -shared -fPIC -DCODE={code} fsync.c -o fsync.so");
        scratch.bash(&format!("{compile}; LD_PRELOAD=./fsync.so palfind {ALL_OUTPUTS} human_x.fa"))
    };
    for code in ["EIO", "ENOSPC"] {
        run(code).fails(1, &["out/a.bed", "cannot write"]);
        assert_untouched(&scratch);
    }
    for code in ["ENOTSUP", "EINVAL"] {
        scratch.write("out/a.bed", "old");
        run(code).ok();
        assert_eq!(scratch.read("out/a.bed"), scratch.palfind("human_x.fa", "").ok());
    }
}

#[cfg(unix)]
#[test]
fn files_get_the_usual_mode_or_keep_theirs() {
    let script =
        "umask 027; touch kept; chmod 604 kept; palfind ecoli.fa -o kept --summary new; ls -l kept new | cut -c1-10";
    assert_eq!(Scratch::new().bash(script).ok(), "-rw----r--\n-rw-r-----\n");
}

#[test]
fn a_gz_name_gives_bgzf_of_the_same_rows() {
    let scratch = Scratch::new();
    for (format, flags) in [("bed", "--index"), ("tsv", "--index"), ("jsonl", "")] {
        scratch.palfind(&format!("--min-len 6 human_x.fa -o a.{format}.gz {flags}"), "").ok();
        let mut text = String::new();
        let bytes = fs::read(scratch.path(&format!("a.{format}.gz"))).unwrap();
        noodles::bgzf::io::Reader::new(&bytes[..]).read_to_string(&mut text).unwrap();
        assert!(text == scratch.palfind(&format!("--min-len 6 human_x.fa -f {format}"), "").ok());
        assert_eq!(scratch.path(&format!("a.{format}.gz.tbi")).exists(), !flags.is_empty());
    }
}

#[test]
fn a_name_that_comes_back_cannot_be_indexed() {
    let scratch = Scratch::new();
    scratch
        .palfind("-r -l 6 -o a.bed.gz --index", ">a\nGAATTC\n>b\nGAATTC\n>a\nGAATTC")
        .fails(1, &["record a", "rename"]);
    assert!(!scratch.path("a.bed.gz").exists());
}

#[cfg(unix)]
#[test]
fn an_ignored_signal_does_not_end_the_run() {
    let scratch = Scratch::new();
    // More is written than a pipe holds, so palfind has had time to die.
    let script = "trap '' INT HUP TERM; mkfifo in; palfind -o out.bed in & exec 3>in
        for signal in INT HUP TERM; do cat human_x.fa >&3; kill -s $signal $!; done
        for copy in 1 2 3 4 5; do cat human_x.fa >&3; done; exec 3>&-; wait $!; wc -l <out.bed";
    let rows = scratch.palfind("human_x.fa", "").ok().lines().count();
    assert_eq!(scratch.bash(script).ok().trim(), (8 * rows).to_string());
}
