//! Copying a text into another encoding, piece by piece.
//!
//! The text passes through a [`Window`], and its bytes stay in the backlog until it has been
//! written. So a character that cannot be written is traced back to its offset in the input.

use std::collections::VecDeque;
use std::ops::Range;
use std::{fmt, mem};

use super::decoder::Decoder;
use super::encoding_choice::{DecodeRules, EncodingChoice};
use super::window::Window;
use crate::encoding::{
    Bom, ClusterEncoder, EncodeError, Encoding, Errors, LONGEST_RUN, RawInput, Shift, Sink,
};
use crate::lines::{Breaks, LineCounter, LineTranslator, Newline};
use crate::{Fault, Result, char_boundary};

/// Turns bytes in one encoding into bytes in another, with no I/O. This is what `uio cat` does.
///
/// The output does not depend on where the pieces are cut. Always end with
/// [`finish`](Self::finish). After an error, the output is complete up to the input at its
/// [`offset`](crate::Error::offset), and the rest is kept.
///
/// Under `auto`, a line of UTF-8 in legacy text is an error. If the decoder passes bad bytes, the
/// rest is read with that legacy encoding as the [fallback](Decoder::fallback) instead, so that no
/// line is encoded twice.
///
/// ```
/// use uncil_io::lines::Breaks;
/// use uncil_io::{Decoder, Errors, Newline, Transcoder};
///
/// let decoder = Decoder::new("utf16".parse()?, Errors::Strict);
/// let mut transcoder =
///     Transcoder::new(decoder, "latin1".parse()?, Errors::Strict).newline(Breaks::Any, Newline::CrLf);
/// let mut output = Vec::new();
/// let error = transcoder.push(b"\xFF\xFE\xE9\0\n\0\xAC\x20\n\0", &mut output).unwrap_err();
/// assert_eq!(error.to_string(), "byte 6: U+20AC '€' cannot be written in latin1");
/// assert_eq!(output, b"\xE9\r\n");
///
/// transcoder.seterrors(Errors::Replace);
/// transcoder.finish(&mut output)?;
/// assert_eq!(output, b"\xE9\r\n?\r\n");
/// # Ok::<(), uncil_io::Error>(())
/// ```
pub struct Transcoder {
    decoder: Decoder,
    source: Source,
    target: Target,
}

/// The decoding side: the text of the current input that has not been written yet.
struct Source {
    window: Window,
    /// How many bytes of text have been passed on, and the line ends in them.
    position: u64,
    line_ends: LineCounter,
    /// The replacements that are still to be made, in order.
    edits: VecDeque<(Range<u64>, String)>,
    trims_boms: bool,
    /// Under `auto`, only strict decoding notices a second encoding. So even a lenient policy
    /// decodes strictly until the first fault.
    has_met_fault: bool,
    /// The last step may have put stand-ins for bad bytes in the window, so its raw bytes must not
    /// be copied.
    has_stand_ins: bool,
}

/// The raw bytes of the text in the window.
struct Raw<'a> {
    rest: &'a [u8],
    /// These bytes are copied to the output, in place of encoding their text.
    are_copied: bool,
}

/// The way from text to the bytes of the output.
struct Target {
    /// The encoding of the output. If `auto` was asked for, it stays `auto` until an input shows
    /// its own.
    encoding: Encoding,
    /// `auto` was asked for, so the output takes the encoding and the BOM of an input.
    imitates: bool,
    errors: Errors,
    encoder: ClusterEncoder,
    /// The BOM that has yet to be written.
    bom: Option<Bom>,
    may_have_bom: bool,
    /// Some text has been written already.
    has_text: bool,
    newline: Option<(Breaks, Newline)>,
    translator: Option<LineTranslator>,
    /// A reused buffer for encoded bytes whose line ends have yet to be translated.
    encoded: Vec<u8>,
}

impl Transcoder {
    /// Writes the text of `decoder`, which has not been pushed anything, in the encoding `to`.
    /// `errors` is for the characters that it lacks.
    ///
    /// `auto` stands for the encoding and the BOM of the first input that is not plain ASCII. Text
    /// that is in that encoding already then keeps its bytes, even where a character has two codes.
    pub fn new(decoder: Decoder, to: Encoding, errors: Errors) -> Self {
        let target = Target {
            encoding: to,
            imitates: to == Encoding::AUTO,
            errors,
            encoder: ClusterEncoder::new(to, Shift::INITIAL),
            bom: to.written_bom(),
            may_have_bom: true,
            has_text: false,
            newline: None,
            translator: None,
            encoded: Vec::new(),
        };
        Self { decoder, source: Source::new(), target }
    }

    /// Writes `newline` for each of the `breaks`. Without this, line ends stay as they are.
    #[must_use]
    pub fn newline(mut self, breaks: Breaks, newline: Newline) -> Self {
        self.target.newline = Some((breaks, newline));
        self
    }

    /// Writes no BOM, as when the output is added to other text.
    #[must_use]
    pub fn without_bom(mut self) -> Self {
        self.target.may_have_bom = false;
        self
    }

    /// Drops each U+FEFF that follows the input's BOM. It would become the BOM of the output.
    #[must_use]
    pub fn trim_boms(mut self) -> Self {
        self.source.trims_boms = true;
        self
    }

    /// Writes `text` in place of a `range` of the input's text, counted in bytes of UTF-8 as a
    /// [`Name`](crate::Name) gives it. Give the ranges in order.
    #[must_use]
    pub fn replace(mut self, range: Range<u64>, text: impl Into<String>) -> Self {
        self.source.edits.push_back((range, text.into()));
        self
    }

    /// Appends the bytes for the next piece, as far as later input cannot change them.
    pub fn push(&mut self, bytes: &[u8], output: &mut Vec<u8>) -> Result<()> {
        self.offer(bytes, false, output)
    }

    /// Appends what was held back, now that the input has ended.
    pub fn finish(&mut self, output: &mut Vec<u8>) -> Result<()> {
        self.offer(&[], true, output)
    }

    /// After [`finish`](Self::finish), goes on with another input, for the same output.
    pub fn next_input(&mut self, decoder: Decoder) {
        (self.decoder, self.source) = (decoder, Source::new());
    }

    /// Changes what happens both to bad bytes and to characters that cannot be written.
    pub fn seterrors(&mut self, errors: Errors) {
        (self.decoder.errors, self.target.errors) = (errors, errors);
    }

    /// The decoder, to ask what the input is in.
    pub fn decoder(&self) -> &Decoder {
        &self.decoder
    }

    /// The encoding of the output. It is `auto` until an input has decided that.
    pub fn encoding(&self) -> Encoding {
        self.target.encoding
    }

    /// The line ends of this input so far, which give the line of an error.
    pub fn line_ends(&self) -> LineCounter {
        self.source.line_ends
    }

    fn offer(&mut self, piece: &[u8], is_last: bool, output: &mut Vec<u8>) -> Result<()> {
        let Self { decoder: Decoder { choice, errors, backlog, .. }, source, target } = self;
        let result = backlog.offer(piece, is_last, |input| {
            let mut taken = 0;
            let result = loop {
                let ahead = input.skip(taken + source.window.raw_len());
                let decoded = source.decode(choice, *errors, target.copies(choice, *errors), ahead);
                if matches!(decoded, Ok(1..)) {
                    target.imitate(choice, output);
                }
                let copies = target.copies(choice, *errors);
                let ends = copies || decoded.as_ref().map_or(true, |&len| len == 0 && is_last);
                let are_copied = copies && !source.has_stand_ins;
                let mut raw = Raw { rest: &input.bytes[taken..], are_copied };
                let written = source.write(&mut raw, target, ends, output);
                source.window.compact();
                taken = input.bytes.len() - raw.rest.len();
                let offset = input.offset + taken as u64;
                match written.map_err(|it| it.describe(target.encoding, |_| offset)).and(decoded) {
                    Ok(1..) => {}
                    end => break end.map(drop),
                }
            };
            (taken, result)
        });
        if is_last || result.is_err() {
            target.end(output)?;
        }
        result
    }
}

impl fmt::Debug for Transcoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Transcoder")
            .field("decoder", &self.decoder)
            .field("encoding", &self.target.encoding)
            .finish_non_exhaustive()
    }
}

impl Source {
    fn new() -> Self {
        let (window, line_ends) = (Window::default(), LineCounter::new(Encoding::UTF8));
        Self {
            window,
            position: 0,
            line_ends,
            edits: VecDeque::new(),
            trims_boms: false,
            has_met_fault: false,
            has_stand_ins: false,
        }
    }

    /// Decodes some of `input` into the window, and returns how many bytes that was. If the target
    /// `copies`, each fault is a step of its own, so that the valid bytes around it can still be
    /// copied.
    fn decode(
        &mut self,
        choice: &mut EncodingChoice,
        errors: Errors,
        copies: bool,
        input: RawInput<'_>,
    ) -> Result<usize> {
        let rules = |errors| DecodeRules { errors, most: LONGEST_RUN, passes_bad_bytes: false };
        self.has_stand_ins = false;
        if copies || choice.is_auto() && !self.has_met_fault {
            let error = match choice.decode(input, rules(Errors::Strict), &mut self.window) {
                Err(error) if !errors.stops_at_bad_bytes() => error,
                decoded => return decoded,
            };
            let is_first = !mem::replace(&mut self.has_met_fault, true);
            match error.fault() {
                Some(&Fault::SecondEncoding { first, second, .. })
                    if is_first && second == Encoding::UTF8 && first.extends_ascii() =>
                {
                    choice.fall_back(first);
                }
                Some(Fault::BadBytes { bytes, .. }) if copies => {
                    self.has_stand_ins = true;
                    self.window.pass(
                        choice.definite(),
                        bytes,
                        &errors.read(bytes).unwrap_or_default(),
                    )?;
                    return Ok(bytes.len());
                }
                _ => {}
            }
        }
        self.has_stand_ins = true;
        choice.decode(input, rules(errors), &mut self.window)
    }

    /// Passes the text of the window on to `target`. Unless the text `ends` here, a last letter is
    /// held back, in case an accent follows.
    fn write(
        &mut self,
        raw: &mut Raw<'_>,
        target: &mut Target,
        ends: bool,
        output: &mut Vec<u8>,
    ) -> Result<(), EncodeError> {
        while self.trims_boms && self.window.rest().starts_with('\u{FEFF}') {
            self.advance('\u{FEFF}'.len_utf8(), raw);
        }
        self.trims_boms &= self.window.rest().is_empty();
        while let Some((range, _)) = self.edits.front() {
            let Some(start) = self.index_of(range.start) else { break };
            let end = range.end;
            self.write_first(start, raw, target, output)?;
            // The old text may come in several pieces. The new text is written with the first.
            target.write(&mem::take(&mut self.edits[0].1), None, output).1?;
            let end = self.index_of(end);
            self.advance(end.unwrap_or(self.window.rest().len()), raw);
            if end.is_none() {
                return Ok(());
            }
            self.edits.pop_front();
        }
        // A last letter may wait for its accent, but not for ever: bytes that give no text, such as
        // escape sequences, would pile up behind it.
        let may_wait = !ends && self.window.raw_len() <= 4 * LONGEST_RUN;
        let rest = self.window.rest();
        let len = if may_wait { target.encoding.settled_len(rest) } else { rest.len() };
        self.write_first(len, raw, target, output)
    }

    /// Passes the next `len` bytes of text on to `target`, by copying their raw bytes or by
    /// encoding them.
    fn write_first(
        &mut self,
        len: usize,
        raw: &mut Raw<'_>,
        target: &mut Target,
        output: &mut Vec<u8>,
    ) -> Result<(), EncodeError> {
        if raw.are_copied {
            let before = self.window.released_shift();
            let bytes = self.advance(len, raw);
            target.copy(bytes, before, self.window.released_shift(), output);
            return Ok(());
        }
        let (text, rest) = self.window.rest().split_at(len);
        let (written, result) = target.write(text, rest.chars().next(), output);
        self.advance(written, raw);
        result
    }

    /// Where `position` is in the rest of the window, if that reaches it.
    fn index_of(&self, position: u64) -> Option<usize> {
        let index = usize::try_from(position.saturating_sub(self.position)).ok()?;
        let rest = self.window.rest();
        (index <= rest.len()).then(|| char_boundary::ceil(rest, index))
    }

    /// Passes `len` bytes of the text, and gives the bytes that they came from.
    fn advance<'a>(&mut self, len: usize, raw: &mut Raw<'a>) -> &'a [u8] {
        let window = &mut self.window;
        self.line_ends.push(&window.rest().as_bytes()[..len]);
        window.advance(len);
        self.position += len as u64;
        let is_all = window.rest().is_empty();
        let len = if is_all { window.release_all() } else { window.release_handed_out(raw.rest) };
        raw.rest.split_off(..len).unwrap_or_default()
    }
}

impl Target {
    /// Takes on the encoding and the BOM of the input, if those are wanted and are known by now.
    fn imitate(&mut self, input: &EncodingChoice, output: &mut Vec<u8>) {
        if self.encoding != Encoding::AUTO || input.encoding() == Encoding::AUTO {
            return;
        }
        // UTF-16 or EBCDIC cannot follow the ASCII of an earlier input.
        let can_follow = !self.has_text || input.definite().is_ascii_compatible();
        self.encoding = if can_follow { input.definite() } else { Encoding::UTF8 };
        self.encoder = ClusterEncoder::new(self.encoding, Shift::INITIAL);
        // Unlike a BOM that is asked for, this one is copied even if no text follows.
        self.bom = input.bom().filter(|_| !self.has_text);
        self.write_bom(output);
    }

    /// Whether the bytes of `input` can be copied to the output as they are. Only a legacy encoding
    /// gains by that, since it may have two codes for one character.
    fn copies(&self, input: &EncodingChoice, errors: Errors) -> bool {
        let encoding = input.definite();
        let may_be_cut = !errors.stops_at_bad_bytes() || self.newline.is_some();
        !(may_be_cut && encoding.codec().shares_bytes())
            && self.imitates
            && encoding.is_legacy()
            && [Encoding::AUTO, encoding].contains(&self.encoding)
    }

    /// Copies `bytes` to the output. They start in the shift state `before`, and end in `after`.
    fn copy(&mut self, bytes: &[u8], before: Shift, after: Shift, output: &mut Vec<u8>) {
        if !bytes.is_empty() {
            let escape = self.encoding.codec().escape(self.encoder.shift(), before.outside_code());
            self.has_text = true;
            self.encoder.note_copy("", after);
            self.translate(&escape, output);
            self.translate(bytes, output);
        }
    }

    /// Appends encoded `bytes` to `output`, with their line ends translated if that was asked for.
    fn translate(&mut self, bytes: &[u8], output: &mut Vec<u8>) {
        let Some((breaks, newline)) = self.newline else { return output.extend_from_slice(bytes) };
        let new = || LineTranslator::new(self.encoding, breaks, newline);
        self.translator.get_or_insert_with(new).push(bytes, output).expect("a Vec takes any write");
    }

    fn write_bom(&mut self, output: &mut Vec<u8>) {
        if let Some(bom) = self.bom.take().filter(|_| self.may_have_bom) {
            output.extend_from_slice(bom.bytes());
        }
    }

    /// Writes `text` up to any error, and returns how much of it that was.
    fn write(
        &mut self,
        text: &str,
        next: Option<char>,
        output: &mut Vec<u8>,
    ) -> (usize, Result<(), EncodeError>) {
        if text.is_empty() {
            return (0, Ok(()));
        }
        self.write_bom(output);
        self.has_text = true;
        if self.newline.is_none() {
            return self.encoder.encode_up_to_error(text, next, self.errors, output);
        }
        if self.encoding.codec().shares_bytes() {
            return (text.len(), self.translate_and_encode(text, output));
        }
        let mut encoded = mem::take(&mut self.encoded);
        let result = self.encoder.encode_up_to_error(text, next, self.errors, &mut encoded);
        self.translate(&encoded, output);
        encoded.clear();
        self.encoded = encoded;
        result
    }

    /// Translates the line ends first and encodes afterwards, since UTF-7 may hide a line end in
    /// base 64. UTF-7 has every character, so this never stops partway.
    fn translate_and_encode(
        &mut self,
        text: &str,
        output: &mut Vec<u8>,
    ) -> Result<(), EncodeError> {
        let mut translated = Vec::new();
        self.translate(text.as_bytes(), &mut translated);
        self.encoder.encode(&String::from_utf8_lossy(&translated), None, self.errors, output)
    }

    /// Writes any CRs that were held back and returns to the initial shift state, so that the
    /// output so far can stand alone.
    fn end(&mut self, output: &mut Vec<u8>) -> Result<()> {
        if let Some(mut translator) = self.translator.take() {
            let mut crs = Vec::new();
            translator.finish(&mut crs)?;
            if self.encoding.codec().shares_bytes() {
                self.encoder.try_encode(&"\r".repeat(crs.len()), output);
            } else {
                output.extend(crs);
            }
        }
        self.encoder.end_shift(output);
        Ok(())
    }
}
