//! Makes UTF-8 of a text whose lines are partly UTF-8 and partly in one other encoding.

use std::io::{self, BufRead, Cursor, Read, Seek, Write};

use memchr::{memchr2, memrchr2};
use tempfile::SpooledTempFile;
use uncil_io::{Decoder, Encoding, Errors, File, Format};

use super::line_kind::{LineKind, LineTally};

/// A longer line waits for its end in a temporary file.
const MOST_IN_MEMORY: usize = 256 * 1024;
const PIECE: u64 = 64 * 1024;

/// Stands for bytes that are in neither encoding. It is never valid UTF-8, so whoever reads the
/// result meets a fault at that place, and deals with it as with any other.
const BAD_BYTE: &[u8] = b"\xFF";

const BOM: &[u8] = "\u{FEFF}".as_bytes();

pub(crate) struct Repairer<R> {
    input: R,
    fallback: Encoding,
    ready: Cursor<Vec<u8>>,
    /// A line that did not come in one piece, as it is read back, with its decoder unless it is
    /// UTF-8.
    replay: Option<(SpooledTempFile, Option<Decoder>)>,
    is_at_start: bool,
}

impl<R: BufRead> Repairer<R> {
    pub(crate) fn new(input: R, fallback: Encoding) -> Self {
        Self { input, fallback, ready: Cursor::default(), replay: None, is_at_start: true }
    }

    /// Adds to `output`, and says whether there may be more.
    fn advance(&mut self, output: &mut Vec<u8>) -> io::Result<bool> {
        if let Some((line, decoder)) = &mut self.replay {
            let piece = next_piece(line)?;
            match decoder {
                Some(decoder) => mark_bad_bytes(&decode(decoder, &piece)?, output),
                None => output.extend(&piece),
            }
            self.replay.take_if(|_| piece.is_empty());
            return Ok(true);
        }
        let piece = self.input.fill_buf()?;
        let len = match memrchr2(b'\n', b'\r', piece) {
            _ if piece.is_empty() => return Ok(false),
            // The BOM is UTF-8 even if the rest of its line is not.
            _ if std::mem::take(&mut self.is_at_start) && piece.starts_with(BOM) => BOM.len(),
            Some(last) => last + 1,
            None => return self.gather_line().map(|()| true),
        };
        for line in piece[..len].split_inclusive(|byte| matches!(byte, b'\n' | b'\r')) {
            match LineKind::of(line) {
                LineKind::Utf8 | LineKind::Damaged => output.extend(line),
                LineKind::Legacy => {
                    mark_bad_bytes(&self.fallback.decode(line, Errors::Replace)?, output)
                }
            }
        }
        self.input.consume(len);
        Ok(true)
    }

    fn gather_line(&mut self) -> io::Result<()> {
        let mut line = SpooledTempFile::new(MOST_IN_MEMORY);
        let mut tally = LineTally::default();
        loop {
            let piece = self.input.fill_buf()?;
            let end = memchr2(b'\n', b'\r', piece);
            let piece = end.map_or(piece, |end| &piece[..=end]);
            tally.push(piece);
            line.write_all(piece)?;
            let len = piece.len();
            self.input.consume(len);
            if end.is_some() || len == 0 {
                break;
            }
        }
        line.rewind()?;
        let is_legacy = tally.kind() == LineKind::Legacy;
        let decoder = is_legacy.then(|| Decoder::new(self.fallback, Errors::Replace));
        self.replay = Some((line, decoder));
        Ok(())
    }
}

impl<R: BufRead> Read for Repairer<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        if self.ready.fill_buf()?.is_empty() {
            let mut output = Vec::new();
            while output.is_empty() && self.advance(&mut output)? {}
            self.ready = Cursor::new(output);
        }
        self.ready.read(into)
    }
}

fn next_piece(line: &mut SpooledTempFile) -> io::Result<Vec<u8>> {
    let mut piece = Vec::new();
    line.take(PIECE).read_to_end(&mut piece).map(|_| piece)
}

/// An empty `piece` is the end.
fn decode(decoder: &mut Decoder, piece: &[u8]) -> uncil_io::Result<String> {
    let mut text = String::new();
    if piece.is_empty() { decoder.finish(&mut text) } else { decoder.push(piece, &mut text) }?;
    Ok(text)
}

fn mark_bad_bytes(text: &str, output: &mut Vec<u8>) {
    for (index, part) in text.split(char::REPLACEMENT_CHARACTER).enumerate() {
        output.extend(if index > 0 { BAD_BYTE } else { &[] });
        output.extend(part.as_bytes());
    }
}

/// Whether `encoding` is one of those that came before Unicode.
pub(crate) fn is_legacy(encoding: Encoding) -> bool {
    let is_utf8 = [Encoding::AUTO, Encoding::UTF8].contains(&Format::new(encoding).encoding());
    encoding.unit_len() == 1 && !is_utf8
}

/// Whether lines in `encoding` can be told from lines of UTF-8 around them.
pub(crate) fn is_fallback(encoding: Encoding) -> bool {
    is_legacy(encoding) && encoding.is_ascii_compatible() && encoding.name() != "iso-2022-jp"
}

/// The cure for a mixed file, whose other encoding is `likely` to be one of these.
pub(crate) fn fallback_advice(likely: &[Encoding]) -> String {
    let names: Vec<_> = likely.iter().map(|one| one.name()).collect();
    let value = match &names[..] {
        [] => "ENC".into(),
        [only] => (*only).into(),
        [first, others @ ..] => format!("{first} (or {})", others.join(", ")),
    };
    format!("use --fallback {value} for the lines that are not UTF-8")
}

/// The reason for a fault in repaired text.
pub(crate) fn in_neither(fallback: Encoding) -> String {
    format!("the line is neither utf8 nor {fallback}")
}

/// Whether `file`, which has just failed to read on in a legacy encoding, is at a line of UTF-8.
pub(crate) fn is_at_utf8_line(file: &mut File) -> io::Result<bool> {
    let encoding: Encoding = file.getencoding().parse()?;
    let mut raw = file.raw();
    let ahead = raw.fill_buf()?;
    let line = &ahead[..memchr2(b'\n', b'\r', ahead).unwrap_or(ahead.len())];
    // The buffer may end inside a character.
    let mut text = String::new();
    let is_utf8 = Decoder::new(Encoding::UTF8, Errors::Strict).push(line, &mut text).is_ok();
    Ok(is_utf8 && !text.is_ascii() && is_fallback(encoding))
}
