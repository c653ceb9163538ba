//! Runs the command with this program's arguments, and prints the seconds spent in jobs that any thread
//! could have done. On one thread, the rest of the process's time is its serial part.

fn main() -> std::process::ExitCode {
    let status = palfind::cli::main();
    eprintln!("{}", palfind::internals::time_in_jobs().as_secs_f64());
    status
}
