//! Reports each fault of a text file with its line and column, as a linter would. It tells the
//! kinds of fault apart by their values, and reads no message.
//!
//! `cargo run --example lint [FILE...]`

use std::io::{BufRead, BufReader};
use std::process::ExitCode;
use std::{env, fs};

use uncil_io::{Decoder, Encoding, Errors, Fault, Finding, Newline, Result, Surveyor};

const SAMPLE: &[u8] = b"# Men\xC3\xBC\nT\xC3\xA9 \xC3\xA0 la menthe \xE2\x82\nCaf\xC3\xA9\r\n";

fn main() -> Result<ExitCode> {
    if env::args_os().len() == 1 {
        lint(SAMPLE)?.iter().for_each(|remark| println!("sample:{remark}"));
    }
    let mut status = ExitCode::SUCCESS;
    for path in env::args_os().skip(1) {
        for remark in lint(BufReader::new(fs::File::open(&path)?))? {
            println!("{}:{remark}", path.display());
            status = ExitCode::FAILURE;
        }
    }
    Ok(status)
}

/// What keeps `input` from being sound UTF-8 with LF line ends. Binary data passes.
fn lint(input: impl BufRead) -> Result<Vec<String>> {
    let survey = Surveyor::new(Decoder::new(Encoding::AUTO, Errors::Strict)).survey(input)?;
    let mut remarks = Vec::new();
    for Finding { fault, line, column, .. } in survey.findings() {
        let rule = match fault {
            Fault::Binary => return Ok(Vec::new()),
            Fault::SecondEncoding { second, .. } => format!("mixed-encodings ({second})"),
            Fault::BadBytes { bytes, .. } => format!("bad-bytes {bytes:02X?}"),
            other => format!("unreadable ({other})"),
        };
        remarks.push(format!("{line}:{column}: {rule}"));
    }
    if survey.encoding() != Encoding::UTF8 && !survey.is_plain_ascii() {
        let line = survey.first_line_beyond_ascii().unwrap_or(1);
        remarks.push(format!("{line}:1: not-utf8 ({})", survey.encoding()));
    }
    if let Some((line, found)) = survey.line_ends().first_unlike(Newline::Lf) {
        remarks.push(format!("{line}:1: line-end ({found})"));
    }
    Ok(remarks)
}

#[test]
fn it_finds_the_cut_character_and_the_crlf() {
    assert_eq!(lint(SAMPLE).unwrap(), ["2:16: bad-bytes [E2, 82]", "3:1: line-end (CRLF)"]);
}
