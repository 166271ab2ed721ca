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
    let mut dice = Dice(choices);
    let has_shifts = !encodings_without_shifts().contains(&name);
    // In the encodings with shifts, an offset has a meaning only while the text before it stays.
    let mode = dice.pick(&["r", "r", "a+", if has_shifts { "a+" } else { "r+" }]);
    let seekable = mode != "r" || dice.below(2) == 0;
    let chunks = [0; 3].map(|_| dice.pick(&[1, 1, 2, 3, 9, usize::MAX, usize::MAX]));
    let mut model = Model::new(dice.contents(name), name, mode == "a+");
    (model.errors, model.newline) = dice.settings();
    model.follow = dice.below(4) == 0;
    model.limit = dice.pick(&[usize::MAX, usize::MAX, 1 << 30, 12]);

    let device = Scripted { fault, ..Scripted::new(&model.bytes, seekable, &chunks) };
    let options = Options::new().mode(mode).encoding(name).buffering(dice.buffering());
    let options = options.errors(model.errors).newline(model.newline).limit(model.limit);
    let options = options.follow(model.follow);
    let file = despite_faults(|| options.wrap(device.clone())).unwrap();
    let mut pair = Pair { file, model, device, dice, has_shifts, told: vec![0] };
    while !pair.dice.0.is_empty() {
        pair.step();
    }
    pair.set_binary(true);
    pair.flush();
    pair.device.calls()
}
