//! Timing one job against its peers.

use std::path::Path;
use std::time::Instant;

const ROUNDS: usize = 7;

/// Does a job, and returns a count that shows that it did all of it.
pub(crate) type Runner<'a> = &'a mut dyn FnMut() -> usize;

pub(crate) struct Races {
    only: String,
}

impl Races {
    pub(crate) fn start(only: String) -> Self {
        let level = uncil_io::kernel_level();
        println!("| job | peer | its MB/s | MB/s, {level} | ratio |\n|---|---|--:|--:|--:|");
        Self { only }
    }

    /// The race for `job`, unless that was not asked for.
    pub(crate) fn job(&self, job: impl ToString) -> Option<Race> {
        Some(Race { job: job.to_string() }).filter(|race| race.job.contains(&self.only))
    }
}

pub(crate) struct Race {
    job: String,
}

impl Race {
    /// Runs each in turn, several times over, and reports the round with the median ratio. Times
    /// from one round are close together, so a machine whose speed drifts favours neither side.
    pub(crate) fn run(self, bytes: u64, ours: Runner<'_>, peers: &mut [(&str, Runner<'_>)]) {
        self.run_prepared(bytes, || {}, ours, peers);
    }

    /// Calls `prepare` before each run, and does not time that.
    pub(crate) fn run_prepared(
        self,
        bytes: u64,
        prepare: impl Fn(),
        ours: Runner<'_>,
        peers: &mut [(&str, Runner<'_>)],
    ) {
        let time = |runner: Runner<'_>| {
            prepare();
            time(runner)
        };
        let mut round = || {
            let (our_time, count) = time(ours);
            let times = peers.iter_mut().map(|(name, peer)| {
                let (seconds, peer_count) = time(peer);
                assert_eq!(count, peer_count, "{}: {name} did other work", self.job);
                (seconds, *name)
            });
            (our_time, times.min_by(|one, other| one.0.total_cmp(&other.0)).unwrap())
        };
        let mut rounds = [(); ROUNDS].map(|()| round());
        rounds.sort_by(|one, other| (one.1.0 / one.0).total_cmp(&(other.1.0 / other.0)));
        let (our_time, (peer_time, peer_name)) = rounds[ROUNDS / 2];
        self.report(bytes as f64 / our_time, peer_name, bytes as f64 / peer_time);
    }

    /// Prints two speeds, in bytes a second.
    pub(crate) fn report(self, ours: f64, peer_name: &str, peer: f64) {
        let (ours, peer, ratio) = (ours / 1e6, peer / 1e6, ours / peer);
        println!("| {} | {peer_name} | {peer:.0} | {ours:.0} | {ratio:.2} |", self.job);
    }

    pub(crate) fn skip(self, reason: &str) {
        println!("| {} | not run: {reason} | | | |", self.job);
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
