//! Runs a sequence of calls on a real file and on a model, and compares every result.
//!
//! The sequence is chosen by a string of bytes, which a seeded generator or a fuzzer supplies. A
//! call that meets a scripted fault is repeated, and must then give what the model gives.

pub(crate) mod codec;
pub(crate) mod device;
mod dice;
pub(crate) mod file;
mod pair;

use std::io::ErrorKind as IoKind;
use std::ops::Range;

use device::Scripted;
use dice::Dice;
use file::Model;
pub(crate) use pair::encodings;
use pair::{Pair, despite_faults, encodings_without_shifts};
use uncil_io::Options;

/// Runs the calls that `choices` selects, on a file in encoding `name`. Returns the count of calls
/// on the device.
pub(crate) fn check(
    name: &'static str,
    choices: &[u8],
    fault: Option<(Range<usize>, IoKind)>,
) -> usize {
    let mut dice = Dice { choices, is_tame: name == "auto" };
    // In the encodings with shifts, an offset has a meaning only while the text before it stays.
    // And the model cannot guess, so under `auto` the text must stay sound.
    let is_free = encodings_without_shifts().contains(&name);
    let mode = dice.pick(
        &["r", "r", "r", "a+", "a+", "a", "r+", "r+", "w", "w+"][..if is_free { 10 } else { 6 }],
    );
    let seekable = mode != "r" || dice.below(2) == 0;
    let chunks = [0; 3].map(|_| dice.pick(&[1, 1, 2, 3, 9, usize::MAX, usize::MAX]));
    let contents = match name {
        _ if mode.starts_with('w') => Vec::new(),
        "auto" => dice.unmistakable_contents(),
        _ => dice.contents(name),
    };
    let mut model = Model::new(contents, name, mode);
    (model.errors, model.newline) = dice.settings();
    model.follow = dice.below(4) == 0;
    model.limit = dice.pick(&[usize::MAX, usize::MAX, 1 << 30, 12]);

    let device = Scripted { fault, ..Scripted::new(&model.bytes, seekable, &chunks) };
    let options = Options::new().mode(mode).encoding(name).buffering(dice.buffering());
    let options = options.errors(model.errors).newline(model.newline).limit(model.limit);
    let options = options.follow(model.follow);
    let file = despite_faults(|| options.wrap(device.clone())).unwrap();
    let mut pair = Pair { file, model, device, dice, is_free, told: vec![0] };
    while !pair.dice.choices.is_empty() {
        pair.step();
    }
    pair.set_binary(true);
    pair.flush();
    pair.device.calls()
}
