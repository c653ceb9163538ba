//! Deletes unfinished files when a signal, such as that of Ctrl-C, ends the run.

use std::fs;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

/// Locks and returns the list of temporary files to delete on a fatal signal.
pub(super) fn temporary_files() -> MutexGuard<'static, Vec<PathBuf>> {
    static FILES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    FILES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Installs the signal handlers, once. Failure is ignored: at worst, a signal leaves a hidden temporary file behind.
pub(super) fn clean_up_on_signals() {
    static HANDLER_INSTALLED: Once = Once::new();
    HANDLER_INSTALLED.call_once(catch_signals);
}

fn clean_up_and(exit: impl FnOnce()) {
    // The lock is held until the process ends, so that no further file is made.
    let files = temporary_files();
    files.iter().for_each(|path| drop(fs::remove_file(path)));
    exit();
}

#[cfg(windows)]
fn catch_signals() {
    /// The exit status that Windows gives a program ended by Ctrl-C.
    const STATUS_CONTROL_C_EXIT: i32 = 0xc000_013a_u32.cast_signed();
    let _ = ctrlc::set_handler(|| clean_up_and(|| std::process::exit(STATUS_CONTROL_C_EXIT)));
}

#[cfg(unix)]
fn catch_signals() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};

    let fatal = [SIGHUP, SIGINT, SIGTERM].into_iter().filter(|&signal| !is_ignored(signal));
    let Ok(mut signals) = signal_hook::iterator::Signals::new(fatal.chain([SIGXFSZ])) else { return };
    std::thread::spawn(move || {
        // A caught SIGXFSZ makes the write fail, which is then reported like a full disk.
        if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
            clean_up_and(|| drop(signal_hook::low_level::emulate_default_handler(signal)));
        }
    });
}

/// Whether the parent process set `signal` to be ignored, as `nohup` and a shell's `&` do. Catching such a signal would
/// end a run that was meant to continue.
#[cfg(unix)]
#[allow(unsafe_code, reason = "only sigaction tells this on every Unix, and it has no safe wrapper")]
fn is_ignored(signal: i32) -> bool {
    // SAFETY: All zeros is a valid `sigaction`. With no new action, the call changes nothing and only fills in `current`.
    unsafe {
        let mut current: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut current) == 0 && current.sa_sigaction == libc::SIG_IGN
    }
}
