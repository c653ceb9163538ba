//! Deletes unfinished files when a signal ends the run.

use std::fs;
use std::path::PathBuf;
use std::sync::{Mutex, Once, PoisonError};

/// The files to delete.
pub(super) static TEMPORARY_FILES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

pub(super) fn clean_up_on_signals() {
    static STARTED: Once = Once::new();
    #[cfg(unix)]
    STARTED.call_once(|| {
        use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
        let fatal = [SIGHUP, SIGINT, SIGTERM].into_iter().filter(|&signal| is_surely_fatal(signal));
        // Without this, a signal only leaves a hidden temporary file behind.
        let Ok(mut signals) = signal_hook::iterator::Signals::new(fatal.chain([SIGXFSZ])) else { return };
        std::thread::spawn(move || {
            // A caught SIGXFSZ makes the write fail, which is then reported like a full disk.
            if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
                let temporary_files = TEMPORARY_FILES.lock().unwrap_or_else(PoisonError::into_inner);
                temporary_files.iter().for_each(|path| drop(fs::remove_file(path)));
                let _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        });
    });
}

/// False for a signal that the caller has set to be ignored, as `nohup` and a shell's `&` do, and on a system
/// that does not tell. Catching such a signal would end a run that was meant to go on.
#[cfg(unix)]
fn is_surely_fatal(signal: i32) -> bool {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    ignored.is_some_and(|ignored| ignored >> (signal - 1) & 1 == 0)
}
