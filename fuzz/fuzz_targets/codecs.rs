//! Each codec on any bytes, against `encoding_rs`. `fuzz/run` runs it at each level of the kernels.
#![no_main]

use std::sync::LazyLock;

use uncil_io::{Encoding, Errors};

/// Each encoding, with the one of the Encoding Standard that reads alike, if there is one.
static ENCODINGS: LazyLock<Vec<(Encoding, Option<&encoding_rs::Encoding>)>> = LazyLock::new(|| {
    if let Ok(wanted) = std::env::var("UNCIL_IO_KERNELS") {
        assert_eq!(uncil_io::kernel_level(), wanted, "this processor lacks that level");
    }
    let standard = |name: &str| {
        let label = name.replace("utf", "utf-");
        let found = encoding_rs::Encoding::for_label(label.as_bytes())?;
        // Our ISO-2022-JP accepts two escape sequences in a row.
        (found.name().eq_ignore_ascii_case(&label) && name != "iso-2022-jp").then_some(found)
    };
    let named = Encoding::all().filter(|&encoding| encoding != Encoding::AUTO);
    named.map(|encoding| (encoding, standard(encoding.name()))).collect()
});

/// The library does not check a kernel's output before it calls it a `str`.
fn validated(text: &str) -> &str {
    str::from_utf8(text.as_bytes()).expect("the text is UTF-8")
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [choice, padding, bytes @ ..] = input else { return };
    let (encoding, standard) = ENCODINGS[usize::from(*choice) % ENCODINGS.len()];
    // The padding keeps the bytes from being a BOM, and moves them within a kernel's block.
    let bytes = [&b"    ".repeat(1 + usize::from(padding % 32)), bytes].concat();

    let replaced = encoding.decode(&bytes, Errors::Replace).unwrap();
    let skipped = encoding.decode(&bytes, Errors::Skip).unwrap();
    let (replaced, skipped) = (validated(&replaced), validated(&skipped));
    assert_eq!(replaced.replace('\u{FFFD}', ""), skipped.replace('\u{FFFD}', ""));

    let written = encoding.encode(replaced, Errors::Translit).unwrap();
    validated(&encoding.decode(&written, Errors::Strict).unwrap());

    let Some(standard) = standard else { return };
    assert_eq!(replaced, standard.decode_without_bom_handling(&bytes).0);
    if let (expected, used, false) = standard.encode(skipped)
        && used == standard
    {
        assert_eq!(encoding.encode(skipped, Errors::Strict).unwrap(), expected);
    }
});
