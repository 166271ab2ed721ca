//! Modes and encoding names against a plain statement of their rules.
#![no_main]

use uncil_io::{Encoding, ErrorKind, Memory, Options};

fn is_mode(mode: &str) -> bool {
    let mut letters: Vec<char> = mode.chars().collect();
    if let [_, modifiers @ ..] = &mut letters[..] {
        modifiers.sort_unstable();
    }
    let sorted = String::from_iter(letters);
    let modifiers = ["", "+", "b", "+b", "x", "+x", "bx", "+bx"];
    let is = |first, allowed: &[&str]| {
        sorted.strip_prefix(first).is_some_and(|rest| allowed.contains(&rest))
    };
    is('r', &modifiers[..4]) || is('w', &modifiers) || is('a', &modifiers)
}

fn simplified(name: &str) -> String {
    name.trim_ascii().replace(['-', '_', '.', ':'], "").to_ascii_lowercase()
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    match Options::new().mode(text).wrap(Memory::new()) {
        Ok(file) => assert!(is_mode(text) && file.getbinary() == text.contains('b')),
        Err(error) => assert!(!is_mode(text) && error.kind() == ErrorKind::Value),
    }
    let wanted = simplified(text);
    let expected = Encoding::all().find(|encoding| {
        encoding.aliases().chain([encoding.name()]).any(|name| simplified(name) == wanted)
    });
    // A name that is not listed may still be a listed one with a prefix or a suffix.
    let found = text.parse::<Encoding>().ok();
    assert!(expected.is_none() || found == expected);
    assert_eq!(found.and_then(|found| found.name().parse().ok()), found);
    // Every label of the Encoding Standard is known, if only to be refused.
    if let Some(standard) = encoding_rs::Encoding::for_label(text.as_bytes()) {
        assert_eq!(expected.is_none(), standard == encoding_rs::REPLACEMENT);
    }
});
