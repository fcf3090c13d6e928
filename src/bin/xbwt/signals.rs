//! Removing temporary files when a signal ends the process.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use xbwt::OutputFile;

static TEMPORARY_FILES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn temporary_files() -> MutexGuard<'static, Vec<PathBuf>> {
    TEMPORARY_FILES
        .lock()
        .unwrap_or_else(PoisonError::into_inner)
}

/// An [`OutputFile`] that an interrupt does not leave behind.
pub fn create_guarded(path: &Path) -> xbwt::Result<OutputFile> {
    static WATCHING: Once = Once::new();
    WATCHING.call_once(|| {
        #[cfg(unix)]
        if let Err(error) = unix::watch() {
            crate::report::warn(format_args!(
                "an interrupt may leave a temporary file: {error}"
            ));
        }
    });
    // Locked first, so that a signal is not handled between making the file and listing it.
    let mut listed = temporary_files();
    let file = OutputFile::create(path)?;
    listed.extend(file.temporary_path().map(Path::to_owned));
    Ok(file)
}

#[cfg(unix)]
mod unix {
    use std::{fs, io, thread};

    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
    use signal_hook::iterator::Signals;
    use signal_hook::low_level::emulate_default_handler;

    pub fn watch() -> io::Result<()> {
        // Where the system does not tell, assume `nohup`, whose purpose a handler would defeat.
        let ignored = ignored_signals().unwrap_or(1 << (SIGHUP - 1));
        let wanted = [SIGHUP, SIGINT, SIGTERM, SIGXFSZ];
        let heeded = |signal: &i32| ignored >> (signal - 1) & 1 == 0;
        let mut signals = Signals::new(wanted.into_iter().filter(heeded))?;
        thread::Builder::new().spawn(move || {
            // Once `SIGXFSZ` is caught, passing the limit on file size is a plain write error.
            if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
                let listed = super::temporary_files();
                listed.iter().for_each(|path| drop(fs::remove_file(path)));
                let _ = emulate_default_handler(signal);
            }
        })?;
        Ok(())
    }

    /// The mask of the signals that the process inherited as ignored, on Linux.
    fn ignored_signals() -> Option<u64> {
        let status = fs::read_to_string("/proc/self/status").ok()?;
        let mask = status
            .lines()
            .find_map(|line| line.strip_prefix("SigIgn:"))?;
        u64::from_str_radix(mask.trim(), 16).ok()
    }
}
