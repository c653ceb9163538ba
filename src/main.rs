//! The `palfind` command.

fn main() -> std::process::ExitCode {
    palfind::cli::main()
}
