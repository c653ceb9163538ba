//! The commands in the manual run, and print what it shows.

use crate::support::{ROOT, Scratch, project_file};

/// The commands of a page's `console` blocks, each with the lines that are shown after it.
fn transcripts(page: &str) -> Vec<(String, Vec<&str>)> {
    let mut all: Vec<(String, Vec<&str>)> = Vec::new();
    for line in page.split("```console\n").skip(1).flat_map(|rest| rest.split_once("```").unwrap().0.lines()) {
        match (line.strip_prefix("$ "), all.last_mut()) {
            (Some(command), _) => all.push((command.to_owned(), Vec::new())),
            (None, Some((command, _))) if command.ends_with('\\') => *command += &format!("\n{line}"),
            (None, last) => last.expect("a block starts with a command").1.push(line),
        }
    }
    all
}

/// A line of `...` stands for all further lines, and `...` at the end of a line for the rest of that line.
fn is_shown_by(shown: &[&str], printed: &str) -> bool {
    let printed: Vec<&str> = printed.trim_end_matches('\n').lines().collect();
    let (shown, is_cut) = shown.strip_suffix(&["..."]).map_or((shown, false), |lines| (lines, true));
    let is_same = |(shown, printed): (&&str, &&str)| match shown.strip_suffix(" ...") {
        Some(start) => printed.starts_with(start),
        None => shown.trim_end() == printed.trim_end(),
    };
    (if is_cut { printed.len() > shown.len() } else { printed.len() == shown.len() })
        && shown.iter().zip(&printed).all(is_same)
}

#[test]
fn every_command_prints_what_the_manual_shows() {
    for (name, fewest) in [("README.md", 1), ("docs/recipes.md", 20), ("docs/cluster.md", 2), ("docs/indels.md", 1)] {
        let (scratch, page) = (Scratch::new(), project_file(name));
        scratch.bash(&format!("cp -r '{ROOT}/test-data' .")).ok();
        let transcripts = transcripts(&page);
        assert!(transcripts.len() >= fewest, "{name}");
        for (command, shown) in transcripts {
            let command = command.replace("cargo run --release --", "palfind");
            let printed = scratch.bash(&format!("exec 2>&1\n{command}")).ok();
            assert!(is_shown_by(&shown, &printed), "{name}: {command}\n{printed}");
        }
    }
}

#[test]
fn every_call_in_the_table_of_jobs_runs() {
    let (scratch, readme) = (Scratch::new(), project_file("README.md"));
    scratch.bash(&format!("cp -r '{ROOT}/test-data' .")).ok();
    let calls: Vec<&str> = readme.split('`').filter(|code| code.starts_with("palfind --")).collect();
    assert!(calls.len() >= 7);
    for call in calls {
        scratch.bash(call).ok();
    }
}
