//! The man page, shell completions and licence notices.

use std::io::Write;
use std::path::Path;

use anyhow::Result;
use clap_complete::Shell;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};

use super::args::{Generated, command};
use super::destination::Destination;
use super::help::{ABOUT, COLUMNS, ENVIRONMENT, EXAMPLES, EXIT_STATUSES, presets};

const LICENCES: &str =
    concat!(include_str!("../../LICENSE"), "\n", include_str!("../../packaging/THIRD-PARTY-NOTICES.txt"));

pub(super) fn write(target: Generated) -> Result<()> {
    let completions = |shell: Shell| {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut command(), "palfind", &mut script);
        script
    };
    let text = match target {
        Generated::Man => man_page()?,
        Generated::Bash => completions(Shell::Bash),
        Generated::Zsh => completions(Shell::Zsh),
        Generated::Fish => completions(Shell::Fish),
        Generated::Licences => LICENCES.into(),
    };
    Ok(Destination::open(Path::new("-"))?.write_all(&text)?)
}

fn man_page() -> Result<Vec<u8>> {
    let command =
        command().long_about(ABOUT).about("find inverted repeats, hairpins and palindromes in sequence files");
    let man = Man::new(command).title("PALFIND").date("2026-12-25").manual("User Commands");
    let mut page = Vec::new();
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    let mut roff = Roff::new();
    roff.control("SH", ["SYNOPSIS"]).text([bold("palfind"), roman(" [OPTIONS] [FILE]...")]).to_writer(&mut page)?;
    man.render_description_section(&mut page)?;
    man.render_options_section(&mut page)?;

    let mut roff = Roff::new();
    roff.control("SH", ["PRESETS"]);
    for (name, purpose, flags) in presets() {
        roff.control("TP", []).text([bold(name)]).text([roman(format!("{purpose}: {flags}"))]);
    }
    roff.control("SH", ["EXAMPLES"]);
    for (purpose, command) in EXAMPLES {
        roff.control("TP", []).text([roman(format!("{purpose}:"))]).text([bold(command)]);
    }
    for (title, rows) in
        [("OUTPUT COLUMNS", &COLUMNS[..]), ("EXIT STATUS", &EXIT_STATUSES), ("ENVIRONMENT", &ENVIRONMENT)]
    {
        roff.control("SH", [title]);
        for &(term, meaning) in rows {
            roff.control("TP", []).text([bold(term)]).text([roman(meaning)]);
        }
    }
    roff.control("SH", ["SEE ALSO"]).text([roman("bedtools(1), samtools(1), tabix(1)")]).to_writer(&mut page)?;
    Ok(page)
}
