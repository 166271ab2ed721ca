//! Timing one job against its peers.

use std::path::Path;
use std::time::Instant;

const ROUNDS: usize = 5;

/// Does a job, and returns a count that shows that it did all of it.
pub(crate) type Runner<'a> = &'a mut dyn FnMut() -> usize;

pub(crate) struct Races {
    only: String,
}

impl Races {
    pub(crate) fn start(only: String) -> Self {
        println!("| job | MB/s | peer | its MB/s | ratio | goal |\n|---|--:|---|--:|--:|--:|");
        Self { only }
    }

    /// The race for `job`, unless that was not asked for.
    pub(crate) fn job(&self, job: impl ToString, goal: impl Into<Option<f64>>) -> Option<Race> {
        Some(Race { job: job.to_string(), goal: goal.into() })
            .filter(|race| race.job.contains(&self.only))
    }
}

pub(crate) struct Race {
    job: String,
    /// The least ratio of our speed to that of the fastest peer.
    goal: Option<f64>,
}

impl Race {
    /// Runs each in turn, several times over, and compares the best times.
    pub(crate) fn run(self, bytes: u64, ours: Runner<'_>, peers: &mut [(&str, Runner<'_>)]) {
        let (mut our_best, mut peer_best) = (f64::MAX, (f64::MAX, ""));
        for _ in 0..ROUNDS {
            let (seconds, count) = time(ours);
            our_best = our_best.min(seconds);
            for (name, peer) in &mut *peers {
                let (seconds, peer_count) = time(peer);
                assert_eq!(count, peer_count, "{}: {name} did other work", self.job);
                if seconds < peer_best.0 {
                    peer_best = (seconds, name);
                }
            }
        }
        self.report(bytes as f64 / our_best, peer_best.1, bytes as f64 / peer_best.0);
    }

    /// Prints two speeds, in bytes a second.
    pub(crate) fn report(self, ours: f64, peer_name: &str, peer: f64) {
        let (Self { job, goal }, ratio) = (self, ours / peer);
        let verdict = goal.map_or(String::new(), |goal| {
            format!("{goal}{}", if ratio < goal { ", missed" } else { "" })
        });
        let (ours, peer) = (ours / 1e6, peer / 1e6);
        println!("| {job} | {ours:.0} | {peer_name} | {peer:.0} | {ratio:.2} | {verdict} |");
    }

    pub(crate) fn skip(self, reason: &str) {
        println!("| {} | | not run: {reason} | | | |", self.job);
    }
}

pub(crate) fn time(run: Runner<'_>) -> (f64, usize) {
    let start = Instant::now();
    let count = run();
    (start.elapsed().as_secs_f64(), count)
}

pub(crate) fn size_of(path: &Path) -> u64 {
    path.metadata().unwrap().len()
}
