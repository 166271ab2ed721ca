//! The C library, through Lua's `string.format`, is the authority on numbers.

use std::io::{BufRead, BufReader, Read};

use super::FloatStyle::Printf;
use super::{Field, Item, Number, item, numeral, word};

fn interesting_floats() -> Vec<f64> {
    let mut rng = fastrand::Rng::with_seed(5);
    let mut floats = vec![
        0.0,
        f64::INFINITY,
        f64::NAN,
        f64::MAX,
        f64::MIN_POSITIVE,
        5e-324,
        0.5,
        2.5,
        999_999.5,
    ];
    for exponent in -25..25 {
        let power = 10f64.powi(exponent);
        floats.extend([
            power,
            power.next_down(),
            power.next_up(),
            power * 0.999_999_999_999_95,
            power * 0.999_999_5,
        ]);
        floats.extend((0..400).map(|_| power * rng.f64()));
        // Halfway between two results, where only exact rounding is right.
        floats.extend(
            (0..100).map(|_| (rng.u64(..1 << 47) as f64 + 0.5) / f64::from(1 << rng.u8(..4))),
        );
    }
    floats.extend((0..5000).map(|_| f64::from_bits(rng.u64(..))));
    floats.iter().flat_map(|&float| [float, -float]).collect()
}

#[test]
fn floats_are_written_as_printf_writes_them() {
    let lua = mlua::Lua::new();
    let printf: mlua::Function = lua.load("string.format").eval().unwrap();
    let fixed = Field::for_writing(b"f.3").unwrap();
    for float in interesting_floats() {
        let number = Number::Float(float);
        let ours =
            [number.to_text(Printf, false), Field::PLAIN.number(number), fixed.number(number)];
        let expected =
            ["%.14g", "%g", "%.3f"].map(|format| printf.call::<String>((format, float)).unwrap());
        assert_eq!(ours.map(|text| String::from_utf8(text).unwrap()), expected, "{float:e}");
        let as_string = printf.call::<String>(("%s", float)).unwrap();
        assert_eq!(number.to_text(Printf, true), as_string.as_bytes());
    }
}

#[test]
fn only_an_exact_float_is_an_integer() {
    let cases = [
        (3.0, Some(3)),
        (3.5, None),
        (-(2f64.powi(63)), Some(i64::MIN)),
        (2f64.powi(63), None),
        (f64::NAN, None),
    ];
    for (float, integer) in cases {
        assert_eq!(Number::Float(float).to_integer(), integer);
    }
}

/// What `scan` takes and what it leaves, which must not depend on the size of the buffer.
fn scanned<T: PartialEq + std::fmt::Debug>(
    input: &str,
    scan: fn(&mut dyn std::io::BufRead) -> std::io::Result<T>,
) -> (T, String) {
    let [small, large] = [1, 999].map(|capacity| {
        let (mut reader, mut rest) =
            (BufReader::with_capacity(capacity, input.as_bytes()), String::new());
        let taken = scan(&mut reader).unwrap();
        reader.read_to_string(&mut rest).map(|_| (taken, rest)).unwrap()
    });
    assert_eq!(small, large);
    small
}

#[test]
fn a_numeral_is_the_longest_valid_start() {
    let cases = [
        (" \t\n\x0B-12.5e+3x", "-12.5e+3", "x"),
        ("0x1.8P-1f", "0x1.8P-1", "f"),
        ("0xg", "0x", "g"),
        (".e1", ".", "e1"),
        ("1e", "1e", ""),
        ("--1", "-", "-1"),
        ("1.2.3", "1.2", ".3"),
        ("nan", "", "nan"),
    ];
    for (input, taken, left) in cases {
        assert_eq!(scanned(input, numeral), (taken.into(), left.into()));
    }
    assert_eq!(scanned(&"1".repeat(200), numeral).0, "1".repeat(200).as_bytes());
    let (spoiled, left) = scanned(&"1".repeat(203), numeral);
    assert_eq!((spoiled[0], &*left), (b'?', "111"));
}

#[test]
fn words_and_quoted_strings() {
    let word = |input: &mut dyn BufRead| word(input, 100);
    let item = |input: &mut dyn BufRead| item(input, 100);
    assert_eq!(scanned(" 'a b' c", word), (Some("'a".into()), " b' c".into()));
    assert_eq!(scanned(" 'a\n\"b\\'c", item), (Some(Item::Quoted("a\n\"b\\".into())), "c".into()));
    assert_eq!(scanned("a'b\tc", item), (Some(Item::Word("a'b".into())), "\tc".into()));
    assert_eq!([scanned("\"open", item).0, scanned(" \n", item).0], [None, None]);
}

#[test]
fn only_the_formats_of_the_manual_parse() {
    for format in
        ["", "x", "ss", "s-1", "s 1", "f1.2.3", "i<<1", "s99999999999999999999999", "f.99999"]
    {
        assert_eq!(Field::for_writing(format.as_bytes()), None, "{format}");
    }
    for format in ["", "q", "s<1", "f4.2", "i1x"] {
        assert_eq!(Field::for_reading(format.as_bytes()), None, "{format}");
    }
}
