//! Random call sequences against the model, with and without faults in the device.

use std::io::ErrorKind;
use std::panic::catch_unwind;

use crate::model;
use crate::support::emulator;

const FAMILIES: [&str; 11] = [
    "auto",
    "utf8",
    "utf8bom",
    "utf16",
    "utf32be",
    "windows-1251",
    "shift_jis",
    "euc-jp",
    "gb18030",
    "big5",
    "iso-2022-jp",
];

/// An emulator is over ten times slower, so it gets fewer seeds.
fn seeds(count: u64) -> std::ops::Range<u64> {
    0..if emulator().is_some() { count / 8 } else { count }
}

fn choices(seed: u64, len: usize) -> Vec<u8> {
    let mut choices = vec![0; len];
    fastrand::Rng::with_seed(seed).fill(&mut choices);
    choices
}

#[test]
fn every_encoding_behaves_like_the_model() {
    for (index, name) in model::encodings().into_iter().chain(["auto"]).enumerate() {
        let runs = if FAMILIES.contains(&name) { 1500 } else { 150 };
        for seed in seeds(runs).map(|run| 10_000 * index as u64 + run) {
            let passed = catch_unwind(|| model::check(name, &choices(seed, 400), None)).is_ok();
            assert!(passed, "{name}, seed {seed}");
        }
    }
}

#[test]
fn a_fault_at_any_call_loses_and_doubles_nothing() {
    let faults =
        [(1, ErrorKind::Interrupted), (1, ErrorKind::WouldBlock), (3, ErrorKind::StorageFull)];
    for name in FAMILIES {
        for seed in seeds(24) {
            let choices = choices(seed, 160);
            for call in 0..model::check(name, &choices, None) {
                for (lasts, kind) in faults {
                    let run = || model::check(name, &choices, Some((call..call + lasts, kind)));
                    assert!(
                        catch_unwind(run).is_ok(),
                        "{name}, seed {seed}, {kind} at call {call}"
                    );
                }
            }
        }
    }
}
