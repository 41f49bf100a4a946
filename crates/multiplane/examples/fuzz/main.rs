//! Writes valid pages that mix layout, effects, SVG and animation, and checks each.
//!
//! ```sh
//! cargo run --release --example fuzz -- SECONDS [FIRST_SEED]
//! ```
//!
//! A page is a function of its seed. One that fails is shrunk and printed, and the run goes on to
//! find faults of other kinds. With 0 seconds, only the first seed is tried.

mod check;
mod generate;
mod tree;
mod vocabulary;

use std::collections::BTreeSet;
use std::process::ExitCode;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use check::{Checker, Fault, Trial};

#[cfg(feature = "command")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// A page that takes this long is taken never to end.
const HANG: Duration = Duration::from_secs(60);

/// How long a failing page is shrunk for.
const TIME_TO_SHRINK: Duration = Duration::from_secs(20);

/// What the threads of a run share.
struct Run {
    end: Instant,
    next_seed: AtomicU64,
    checker: Checker,
    /// The kinds of fault that have been printed.
    kinds: Mutex<BTreeSet<String>>,
    failures: AtomicU64,
}

fn main() -> ExitCode {
    let numbers: Result<Vec<u64>, _> = std::env::args().skip(1).map(|word| word.parse()).collect();
    let (seconds, first_seed) = match numbers.as_deref() {
        Ok(&[seconds]) => (seconds, 0),
        Ok(&[seconds, first_seed]) => (seconds, first_seed),
        _ => {
            eprintln!("usage: fuzz SECONDS [FIRST_SEED]");
            return ExitCode::from(2);
        }
    };
    check::record_panics();

    let start = Instant::now();
    let run = Run {
        end: start + Duration::from_secs(seconds),
        next_seed: AtomicU64::new(first_seed),
        checker: Checker::new().timed(),
        kinds: Mutex::default(),
        failures: AtomicU64::new(0),
    };

    let mut threads = 1;
    if seconds > 0 {
        threads = rayon::current_num_threads();
    }
    std::thread::scope(|scope| {
        for _ in 0..threads {
            let (sender, seeds) = mpsc::channel();
            let run = &run;
            scope.spawn(move || run.work(&sender));
            scope.spawn(move || watch(&seeds));
        }
    });

    let pages = run.next_seed.into_inner() - first_seed;
    let rate = pages as f64 / start.elapsed().as_secs_f64();
    let failures = run.failures.into_inner();
    println!("{pages} pages from seed {first_seed}, {rate:.0} a second; {failures} failed");
    ExitCode::from(u8::from(failures > 0))
}

impl Run {
    /// Tries seeds until the time is up, and tells the watcher of each.
    fn work(&self, watcher: &mpsc::Sender<u64>) {
        loop {
            let seed = self.next_seed.fetch_add(1, Relaxed);
            _ = watcher.send(seed);

            let trial = generate::trial(seed);
            if let Err(fault) = self.checker.check(&trial) {
                self.report(seed, trial, &fault);
            }
            if Instant::now() >= self.end {
                return;
            }
        }
    }

    fn report(&self, seed: u64, trial: Trial, fault: &Fault) {
        self.failures.fetch_add(1, Relaxed);
        let kind = fault.kind();
        let is_new = self.kinds.lock().unwrap().insert(kind.clone());
        if !is_new {
            println!("seed {seed}: {kind}");
            return;
        }

        let trial = self.shrunk(trial, &kind);
        println!("\nseed {seed}: {fault}\n{trial}\n");
    }

    /// Leaves out one part after another, as long as the fault stays.
    fn shrunk(&self, mut trial: Trial, kind: &str) -> Trial {
        let end = Instant::now() + TIME_TO_SHRINK;
        let mut index = 0;
        let mut has_shrunk = false;

        while Instant::now() < end {
            let mut smaller = trial.clone();
            if !smaller.root.remove_part(&mut index.clone()) {
                if !std::mem::take(&mut has_shrunk) {
                    break;
                }
                index = 0;
                continue;
            }

            match self.checker.check(&smaller) {
                Err(fault) if fault.kind() == kind => {
                    trial = smaller;
                    has_shrunk = true;
                }
                _ => index += 1,
            }
        }
        trial
    }
}

/// Ends the process if a thread stays on one seed.
fn watch(seeds: &mpsc::Receiver<u64>) {
    let mut last = 0;
    loop {
        match seeds.recv_timeout(HANG) {
            Ok(seed) => last = seed,
            Err(RecvTimeoutError::Disconnected) => return,
            Err(RecvTimeoutError::Timeout) => {
                println!("\nseed {last}: it does not end\n{}", generate::trial(last));
                std::process::exit(1);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use multiplane::{Renderer, WarningKind};

    use super::*;

    const SEEDS: u64 = 120;

    #[test]
    fn the_first_pages_have_no_fault() {
        let checker = Checker::new();
        for seed in 0..SEEDS {
            let trial = generate::trial(seed);
            if let Err(fault) = checker.check(&trial) {
                panic!("seed {seed}: {fault}\n{trial}");
            }
        }
    }

    #[test]
    fn the_pages_are_valid_and_many_move() {
        let mut moving = 0;
        for seed in 0..SEEDS {
            let trial = generate::trial(seed);
            let mut page = trial.load(u64::MAX).unwrap();
            let mut renderer = Renderer::new();
            let [first, .., last] = trial
                .times
                .map(|time| renderer.render(&mut page, time).ok().cloned());
            moving += u64::from(first != last);

            for warning in page.warnings() {
                assert!(
                    warning.kind() != WarningKind::Invalid,
                    "seed {seed}: {warning}"
                );
            }
        }
        assert!(moving > SEEDS / 3, "only {moving} pages move");
    }
}
