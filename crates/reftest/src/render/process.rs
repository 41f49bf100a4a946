//! A child process that can be stopped with all that it has started.
//!
//! A renderer is often a wrapper: a script that starts a browser, which starts its helpers. Killing
//! the script alone would leave those running.

use std::io;
use std::process::{Child, Command, ExitStatus};

pub(super) struct Process(Child);

impl Process {
    pub(super) fn spawn(mut command: Command) -> io::Result<Self> {
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);

        command.spawn().map(Self)
    }

    /// How it ended, if it has.
    pub(super) fn status(&mut self) -> io::Result<Option<ExitStatus>> {
        self.0.try_wait()
    }

    /// Errors are dropped, as each means that a process has gone already.
    pub(super) fn stop(mut self) {
        kill_family(&self.0);
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

#[cfg(unix)]
fn kill_family(child: &Child) {
    use rustix::process::{Pid, Signal, kill_process, kill_process_group};

    // They are listed before any is killed, since an orphan no longer says whose it was.
    let mut family = vec![Pid::from_child(child)];
    let mut searched = 0;
    while let Some(&parent) = family.get(searched) {
        family.extend(children_of(parent));
        searched += 1;
    }

    // A group holds its orphans too. `timeout` and browser drivers start groups of their own.
    for member in family {
        _ = kill_process_group(member, Signal::KILL);
        _ = kill_process(member, Signal::KILL);
    }
}

/// Only Linux lists them. Elsewhere a process that leaves its parent's group is not found.
#[cfg(unix)]
fn children_of(parent: rustix::process::Pid) -> Vec<rustix::process::Pid> {
    let Ok(threads) = std::fs::read_dir(format!("/proc/{}/task", parent.as_raw_nonzero())) else {
        return Vec::new();
    };

    let mut children = Vec::new();
    for thread in threads.flatten() {
        let list = std::fs::read_to_string(thread.path().join("children")).unwrap_or_default();
        for number in list.split_whitespace().flat_map(str::parse) {
            children.extend(rustix::process::Pid::from_raw(number));
        }
    }
    children
}

#[cfg(not(unix))]
fn kill_family(child: &Child) {
    _ = Command::new("taskkill")
        .args(["/T", "/F", "/PID", &child.id().to_string()])
        .output();
}
