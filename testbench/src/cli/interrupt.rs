//! Ctrl-C: a command that can end early with a result is asked to; any other ends at once, and leaves no tool running
//! and no temporary or half-written file.
//!
//! SIGTERM and SIGHUP count as Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use crate::system::cleanup;

/// The status with which a shell reports a process that Ctrl-C ended.
pub(super) const INTERRUPTED: u8 = 130;
/// Signals so close together are one request: `timeout` signals both the process and its group.
const SAME_REQUEST: Duration = Duration::from_millis(500);

static IS_WATCHED: AtomicBool = AtomicBool::new(false);
static IS_REQUESTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

pub(super) fn install() {
    let mut first = None;
    // Where no handler can be set, Ctrl-C keeps its usual meaning.
    ctrlc::set_handler(move || {
        if !IS_WATCHED.load(Ordering::Relaxed) || first.get_or_insert_with(Instant::now).elapsed() > SAME_REQUEST {
            cleanup::remove_all();
            std::process::exit(INTERRUPTED.into());
        }
        IS_REQUESTED.store(true, Ordering::Relaxed);
        // A compiler would hold the command up for a minute. The terminal's Ctrl-C ends it too.
        cleanup::stop_tools();
    })
    .ok();
    #[cfg(unix)]
    [libc::SIGTERM, libc::SIGHUP].into_iter().for_each(treat_as_interrupt);
}

/// Gives `signal` the handler of Ctrl-C, unless it is ignored. The `termination` feature of `ctrlc` would undo `nohup`.
#[cfg(unix)]
fn treat_as_interrupt(signal: libc::c_int) {
    // SAFETY: all zeros is a valid `sigaction`, the pointers are to locals, and the handler is one already installed.
    unsafe {
        let (mut present, mut interrupt): (libc::sigaction, libc::sigaction) = std::mem::zeroed();
        let is_known = libc::sigaction(signal, std::ptr::null(), &mut present) == 0
            && libc::sigaction(libc::SIGINT, std::ptr::null(), &mut interrupt) == 0;
        if is_known && present.sa_sigaction != libc::SIG_IGN && interrupt.sa_sigaction != libc::SIG_IGN {
            libc::sigaction(signal, &interrupt, std::ptr::null_mut());
        }
    }
}

/// From now on the first Ctrl-C only sets the returned flag, which the caller must poll. The second ends the process.
pub(super) fn watch() -> Arc<AtomicBool> {
    IS_WATCHED.store(true, Ordering::Relaxed);
    Arc::clone(&IS_REQUESTED)
}

/// Whether a command has been asked to end early.
pub(super) fn was_requested() -> bool {
    IS_REQUESTED.load(Ordering::Relaxed)
}
