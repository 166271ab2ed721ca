//! Binary data, and text that looks a little like it.

use std::io::SeekFrom;

use uncil_io::{ErrorKind, Errors};

use super::support::{as_files, auto, in_every_way, saved};
use crate::support::{after, all, line, over};

fn noise(seed: u64, len: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..len).map(|_| random.u8(..)).collect()
}

#[test]
fn binary_data_is_an_error_that_says_how_to_override_it() {
    let numbers =
        |width: usize| (0..900u64).flat_map(move |n| (n * 3).to_le_bytes().into_iter().take(width));
    let samples = [
        b"\x89PNG\r\n\x1A\n\0\0\0\rIHDR".to_vec(),
        b"%PDF-1.4\n1 0 obj\n<< /Type /Catalog >>\nendobj\n".to_vec(),
        b"\x7FELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03\0>\0\x01\0\0\0".to_vec(),
        numbers(2).collect(),
        numbers(4).collect(),
        numbers(8).collect(),
    ];
    for bytes in samples.into_iter().chain((0..50).map(|seed| noise(seed, 500))) {
        for mut file in in_every_way(&bytes) {
            file.seterrors(Errors::Replace);
            let error = file.readall().expect_err(&bytes.escape_ascii().to_string());
            assert!(error.is_binary() && error.kind() == ErrorKind::Encoding);
            assert!(error.to_string().contains("binary") && error.to_string().contains("encoding"));
            file.setbinary(true).unwrap();
            assert_eq!(file.readall().unwrap().unwrap().as_bytes(), bytes);
        }
    }
    assert!(!over(b"\xFF", uncil_io::Options::new()).readall().unwrap_err().is_binary());
}

#[test]
fn binary_data_stays_an_error_until_an_encoding_is_named() {
    let bytes = noise(1, 500);
    let kept = after(&bytes, auto().mode("r+"), |file| {
        for offset in [0, 0, 100] {
            file.seek(SeekFrom::Start(offset)).unwrap();
            assert!(file.readline().unwrap_err().is_binary());
        }
        assert!(file.write("text").unwrap_err().is_binary());
        file.setencoding("latin1").unwrap();
        assert_eq!(all(file).chars().count(), 400);
    });
    assert_eq!(kept, bytes);
}

#[test]
fn an_archive_of_text_is_binary() {
    let tar = [&b"notes.txt"[..], &[0; 248], b"ustar\0", &[b'a'; 9000]].concat();
    assert!(over(&tar, auto()).readline().unwrap_err().is_binary());
}

#[test]
fn a_script_is_read_up_to_the_data_that_it_carries() {
    let script = "echo unpacking\n".repeat(1000);
    for mut file in as_files(&[script.as_bytes(), b"\xFD", &noise(2, 5000)].concat()) {
        assert_eq!((0..1000).map(|_| line(&mut file)).collect::<String>(), script);
        let error = file.readline().unwrap_err();
        assert_eq!((error.is_binary(), error.offset()), (true, Some(script.len() as u64)));
    }
}

#[test]
fn control_codes_that_text_has_do_not_make_it_binary() {
    let nuls = "\0".repeat(5000);
    let texts = [
        format!("{nuls}requête reçue\n"),
        format!("le serveur démarre\n{0}la requête est reçue\n{0}arrêt demandé\n", &nuls[..700]),
        "./été.txt\0./café crème.txt\0./déjà vu/\0".repeat(40),
        "\x1B[1mété déjà\x1B[0m\x07\x08\x0C\r\n\x1A".into(),
        "8=FIX.4.2\x019=65\x0135=A\x0158=déjà reçu\x01\n".repeat(20),
        "nom\x1Fprénom\x1Eété\x1Fdéjà\x1D\x1C".repeat(20),
        "<zoé> \x02très\x02 \x034bien\x0F \x1Fmerci\x1F\n".repeat(20),
    ];
    let encodings = ["utf8"].into_iter().chain(cfg!(feature = "detect").then_some("cp1252"));
    for encoding in encodings {
        for text in &texts {
            for mut file in in_every_way(&saved(encoding, text)) {
                assert_eq!(file.readall_text().ok().flatten().as_ref(), Some(text), "{encoding}");
            }
        }
    }
    let text = format!("started\r\n{}restarted\r\n", &nuls[..300]);
    assert_eq!(all(&mut over(&saved("utf16le", &text), auto())), text);
}
