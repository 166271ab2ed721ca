//! The encoding `auto`.

mod binary;
#[cfg(feature = "detect")]
mod doubt;
#[cfg(feature = "detect")]
mod guesses;
mod hints;
#[cfg(feature = "detect")]
mod late;
mod mixed;
mod support;
#[cfg(feature = "detect")]
mod waiting;

use uncil_io::Certainty::{Certain, Guess, Undecided};
use uncil_io::{Buffering, ErrorKind, Newline};

use crate::model::codec::encode_mappable;
use crate::support::{after, all, deadline, kind, line, message, named, over, trickle};

#[test]
#[cfg(feature = "detect")]
fn each_fixture_is_recognised_however_it_arrives() {
    for fixture in crate::fixtures::Fixture::all().iter().filter(|fixture| !fixture.has("damaged"))
    {
        let files = [
            over(&fixture.bytes, named("auto")),
            trickle(&fixture.bytes, 1, named("auto").buffering(Buffering::Size(0))),
            trickle(&fixture.bytes, 7, named("auto")),
        ];
        let certainty = match &*fixture.encoding {
            "ascii" => Undecided,
            name if name == "utf8" || fixture.has("bom") => Certain,
            _ => Guess,
        };
        for mut file in files {
            assert_eq!(all(&mut file), fixture.prose, "{:?}", fixture.path);
            assert_eq!(file.certainty(), certainty, "{:?}", fixture.path);
        }
    }
}

#[test]
#[cfg(feature = "detect")]
fn it_stays_undecided_through_any_amount_of_ascii() {
    let bytes = [
        b"plain\n".repeat(300_000),
        encode_mappable("windows-1251", "Паром отошёл в шесть утра.\nЕщё стоял туман.\n"),
    ]
    .concat();
    let mut file = over(&bytes, named("auto"));
    (0..300_000).for_each(|_| assert_eq!(file.readline_str().unwrap(), Some("plain\n")));
    assert_eq!((file.getencoding(), file.certainty()), ("auto", Undecided));
    assert_eq!(
        (line(&mut file), file.getencoding()),
        ("Паром отошёл в шесть утра.\n".into(), "windows-1251")
    );

    let mut resumed = over(&bytes, named("auto"));
    resumed.seek(std::io::SeekFrom::Start(file.tell().unwrap())).unwrap();
    assert_eq!(all(&mut resumed), "Ещё стоял туман.\n");
}

#[test]
fn utf8_with_a_stray_byte_is_utf8_with_an_error() {
    let texts: [&[u8]; 3] =
        [b"caf\xC3\xA9 \xE9\n", b"\xE9 caf\xC3\xA9\n", b"\xE3\x81\x82\xE3\x81\x84\xE3\x81"];
    for bytes in texts {
        for mut file in [over(bytes, named("auto")), trickle(bytes, 1, named("auto"))] {
            assert!(message(file.readall()).ends_with("utf8"), "{bytes:X?}");
            assert_eq!((file.getencoding(), file.certainty()), ("utf8", Certain));
        }
    }
}

#[test]
#[cfg_attr(not(feature = "detect"), ignore = "needs the feature detect")]
fn wide_text_without_a_bom_is_recognised_in_any_script() {
    let texts = [
        "a",
        "hi\n",
        "\n\nid,name\r\n1,x\r\n",
        "Привет",
        "日本語の文章です。",
        "渡轮在早上六点起航\n",
        "한국어 문장",
        "😀 ok",
        "你好\nHello\n",
        "ここ\n",
        "नमस्ते दुनिया",
        "שלום",
    ];
    for (text, name) in texts
        .into_iter()
        .flat_map(|text| ["utf16le", "utf16be", "utf32le", "utf32be"].map(|name| (text, name)))
    {
        let (bytes, options) = (encode_mappable(name, text), named("auto").newline(Newline::Keep));
        for mut file in [over(&bytes, options.clone()), trickle(&bytes, 1, options)] {
            assert_eq!(
                (file.readall_text().ok().flatten().as_deref(), file.certainty()),
                (Some(text), Guess),
                "{name}"
            );
        }
    }
}

#[test]
fn control_codes_do_not_make_narrow_text_wide_or_japanese() {
    let texts = [
        "one\0two\0three\0",
        "./a.txt\0./b.txt\0",
        "\x1B[1mbold\x1B(B\x1B[m\n",
        "a\x01b\x02c and more text\n",
        "page\x0Cnext\x1A",
    ];
    for text in texts {
        assert_eq!(all(&mut over(text.as_bytes(), named("auto"))), text);
    }
}

#[test]
fn a_stream_is_not_kept_waiting_by_a_line_of_ascii_or_utf8() {
    let _deadline = deadline();
    let (mut reader, mut writer) = uncil_io::pipe().unwrap();
    reader.setencoding("auto").unwrap();
    reader.setbinary(false).unwrap();
    writer.write(b"Name? ").unwrap();
    assert_eq!(reader.read_text(6).unwrap().unwrap(), "Name? ");
    assert_eq!(reader.certainty(), Undecided);
    for text in ["hello\n", "é\n"] {
        writer.write(text.as_bytes()).unwrap();
        assert_eq!(line(&mut reader), text);
    }
}

#[test]
fn writing_follows_what_the_file_is_in() {
    let append =
        |bytes| after(bytes, named("auto").mode("a+"), |file| _ = file.write("é").unwrap());
    assert_eq!(append(b"a\0b\0"), b"a\0b\0\xE9\0");
    assert_eq!(append(b"ab"), b"ab\xC3\xA9");
    let options = uncil_io::Options::new().mode("w").buffering(Buffering::Size(0));
    assert_eq!(kind(over(b"", options).setencoding("auto")), ErrorKind::Value);
}

#[test]
#[cfg(feature = "detect")]
fn a_stray_control_code_does_not_make_a_narrow_file_wide() {
    let fixtures = crate::fixtures::Fixture::all().into_iter().filter(|fixture| {
        !fixture.encoding.starts_with("utf16") && !fixture.encoding.starts_with("utf32")
    });
    let others = [
        b"name,city\nRen\xE9,Paris\nBob,Rome\n".to_vec(),
        b"id=1\nname=Zo\xC3\xAB\nx\0y\xFF\nend\n".to_vec(),
        b"17\x01100\x012000\n".repeat(99),
    ];
    for bytes in fixtures.map(|fixture| fixture.bytes).chain(others) {
        for stray in [&b"\0"[..], b"x\0", b"\x1F"] {
            let mut file =
                over(&[&bytes, stray].concat(), named("auto").errors(uncil_io::Errors::Replace));
            all(&mut file);
            assert!(!file.getencoding().contains("utf16"), "{}", bytes.escape_ascii());
        }
    }
}

#[test]
fn a_first_character_that_is_still_being_written_is_waited_for() {
    let scratch = crate::support::Scratch::with(b"start\n\xE3\x81");
    let mut file = named("auto").open(&scratch.path).unwrap();
    assert_eq!((line(&mut file), kind(file.readline())), ("start\n".into(), ErrorKind::Encoding));
    scratch.grow(b"\x82\n");
    assert_eq!(line(&mut file), "あ\n");
}
