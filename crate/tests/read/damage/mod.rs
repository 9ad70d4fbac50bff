//! Seeded fuzzing: damaged files, jobs, cells and projects never panic, hang or take much memory.
//!
//! `MELTPATH_MUTATIONS` sets how many copies are made of each. Those that fail are kept in `target/tmp`.

mod files;
mod jobs;
mod mutate;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

/// For inputs of some kilobytes, on the thread that reads them. The TIFF library reserves up to 256 MB for a tag
/// before its limits can be set.
const MOST_MEMORY: u64 = 257 << 20;

fn mutations() -> u64 {
    std::env::var("MELTPATH_MUTATIONS").map_or(600, |count| count.parse().unwrap())
}

/// Gives each case, with its number, to `is_sound`.
fn withstand(
    name: &str,
    cases: impl Iterator<Item = Vec<u8>> + Send + 'static,
    is_sound: impl Fn(usize, &[u8]) -> bool + Send + 'static,
) {
    let (progress, watch) = mpsc::channel();
    let worker = std::thread::spawn(move || {
        let fault = |(case, bytes): (usize, Vec<u8>)| {
            progress.send((case, bytes.clone())).unwrap();
            let mut outcome = Ok(false);
            let memory =
                allocation_counter::measure(|| outcome = catch_unwind(AssertUnwindSafe(|| is_sound(case, &bytes))));
            let fault = match outcome {
                Err(_) => "panics".to_owned(),
                Ok(false) => "is misjudged".to_owned(),
                Ok(true) if memory.bytes_max > MOST_MEMORY => format!("takes {} MB", memory.bytes_max >> 20),
                Ok(true) => return None,
            };
            Some(((case, bytes), fault))
        };
        cases.enumerate().filter_map(fault).take(10).collect::<Vec<_>>()
    });
    let kept = |(case, bytes): (usize, Vec<u8>)| {
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}-{case}"));
        std::fs::write(&path, bytes).unwrap();
        path.display().to_string()
    };
    let mut current = Default::default();
    loop {
        match watch.recv_timeout(Duration::from_secs(60)) {
            Ok(started) => current = started,
            Err(RecvTimeoutError::Timeout) => panic!("{} hangs", kept(current)),
            Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    let faults: Vec<_> =
        worker.join().unwrap().into_iter().map(|(case, fault)| format!("{} {fault}", kept(case))).collect();
    assert!(faults.is_empty(), "{faults:#?}");
}
