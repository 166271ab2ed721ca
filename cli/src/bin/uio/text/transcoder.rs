//! Copies the text of a file to another form, piece by piece, and traces a fault back to its place.

use std::collections::VecDeque;
use std::io::{self, BufRead, Write};
use std::ops::Range;

use uncil_io::lines::{Breaks, LineCounter, LineTranslator};
use uncil_io::{Encoder, Encoding, Error, ErrorKind, Errors, File, Format, Newline};

use super::survey::Fault;

pub(crate) enum Stop {
    Unreadable(Fault),
    Unmappable(Fault),
    Reading(Error),
    Writing(Error),
}

/// New text for some bytes of the input's text, counted in UTF-8. Neither has a line end.
pub(crate) struct Edit {
    pub(crate) range: Range<u64>,
    pub(crate) text: String,
}

/// Call [`read`](Self::read) and [`write`](Self::write) in turn, and then [`finish`](Self::finish).
pub(crate) struct Transcoder<'a> {
    /// It leaves line ends as they are.
    pub(crate) input: &'a mut File,
    /// Those of the text that has been consumed.
    line_ends: LineCounter,
    consumed: u64,
    /// Those that are still to come, in order.
    edits: VecDeque<Edit>,
    errors: Errors,
    change: Option<(Breaks, Newline)>,
    sink: Sink,
}

/// The way from text to the bytes of the output.
struct Sink {
    owes_bom: bool,
    encoder: Encoder,
    /// How much text the encoder has been given.
    pushed: u64,
    /// For each character that the encoder holds back, its offset in that text and in the input.
    held: Vec<(u64, u64)>,
    encoded: Vec<u8>,
    translator: Option<LineTranslator>,
}

impl<'a> Transcoder<'a> {
    /// A transcoder that writes the encoding and the BOM of `format`. Line ends stay, unless there
    /// is a `change`.
    pub(crate) fn new(
        input: &'a mut File,
        format: Format,
        errors: Errors,
        change: Option<(Breaks, Newline)>,
    ) -> Self {
        let (line_ends, sink) =
            (LineCounter::new(Encoding::UTF8), Sink::new(format, errors, change));
        Self { input, line_ends, consumed: 0, edits: VecDeque::new(), errors, change, sink }
    }

    pub(crate) fn with_edits(self, edits: impl IntoIterator<Item = Edit>) -> Self {
        Self { edits: edits.into_iter().collect(), ..self }
    }

    /// Goes on in the format of the input, whose BOM is copied even if no text follows it. All text
    /// so far must have been written in UTF-8.
    pub(crate) fn imitate(&mut self, format: Format) -> uncil_io::Result<()> {
        self.sink = Sink::new(format, self.errors, self.change);
        self.sink.write_bom()
    }

    /// Waits for the next piece, and says whether there is one.
    pub(crate) fn read(&mut self) -> Result<bool, Stop> {
        match self.input.utf8().fill_buf().map_err(Error::from) {
            Ok(text) => Ok(!text.is_empty()),
            Err(error) if error.kind() == ErrorKind::Encoding && !error.is_binary() => {
                Err(Stop::Unreadable(self.fault(&error, error.offset())))
            }
            Err(error) => Err(Stop::Reading(error)),
        }
    }

    /// Writes the piece that was read, up to any character that cannot be written.
    pub(crate) fn write(&mut self, output: &mut impl Write) -> Result<(), Stop> {
        let (mut view, sink) = (self.input.utf8(), &mut self.sink);
        let piece = view.fill_buf().map_err(|error| Stop::Reading(error.into()))?;
        let piece = simdutf8::basic::from_utf8(piece).expect("whole characters are consumed");
        sink.write_bom().map_err(Stop::Writing)?;
        let up_to = |end: u64| &piece[..(end - self.consumed).min(piece.len() as u64) as usize];
        let piece = match self.edits.front_mut() {
            None => piece,
            Some(edit) if self.consumed < edit.range.start => up_to(edit.range.start),
            Some(edit) => {
                // The old text may come in several pieces. The new text is written with the first.
                let (len, text) = (up_to(edit.range.end).len(), std::mem::take(&mut edit.text));
                view.consume(len);
                self.consumed += len as u64;
                if self.consumed == edit.range.end {
                    self.edits.pop_front();
                }
                sink.pushed += text.len() as u64;
                let result = sink.encoder.push(&text, &mut sink.encoded);
                return self.pass_on(result, false, output);
            }
        };
        let (result, pushed) = (sink.encoder.push(piece, &mut sink.encoded), sink.pushed);

        // The encoder may blame a character that it holds only later, when the input has moved on.
        // So those are consumed one by one, and their offsets noted, up to any that it has blamed.
        let done = sink.encoder.offset();
        let (encoded, held) = piece.split_at(done.saturating_sub(sink.pushed) as usize);
        let most = if result.is_ok() { usize::MAX } else { usize::from(done >= sink.pushed) };
        let held_lens: Vec<_> = held.chars().take(most).map(char::len_utf8).collect();
        self.line_ends.push(encoded.as_bytes());
        let len = encoded.len();
        view.consume(len);
        sink.pushed += len as u64;
        sink.held.retain(|&(in_text, _)| in_text >= done);
        for len in held_lens {
            sink.held.push((sink.pushed, view.file().offset().map_err(Stop::Reading)?));
            // What is held has no line end, but does keep one CR from the next LF.
            self.line_ends.push(b"?");
            view.consume(len);
            sink.pushed += len as u64;
        }
        self.consumed += sink.pushed - pushed;
        self.pass_on(result, false, output)
    }

    /// Writes what was held back, now that nothing more will come.
    pub(crate) fn finish(&mut self, output: &mut impl Write) -> Result<(), Stop> {
        let result = self.sink.encoder.finish(&mut self.sink.encoded);
        self.pass_on(result, true, output)
    }

    /// Writes what has been encoded, and then reports the `result` of encoding it.
    fn pass_on(
        &mut self,
        result: uncil_io::Result<()>,
        is_last: bool,
        output: &mut impl Write,
    ) -> Result<(), Stop> {
        let drained = self.sink.drain(is_last || result.is_err(), output);
        drained.map_err(|error| Stop::Writing(error.into()))?;
        result.map_err(|error| {
            let blamed = self.sink.held.iter().find(|held| Some(held.0) == error.offset());
            match blamed {
                Some(&(_, offset)) => Stop::Unmappable(self.fault(&error, Some(offset))),
                None => Stop::Writing(error),
            }
        })
    }

    /// The fault in the line that the input has reached. This is the end of the copy.
    fn fault(&mut self, error: &Error, offset: Option<u64>) -> Fault {
        let (before, mut all) = (self.line_ends, self.line_ends);
        // Whether lone CRs end lines depends on the whole file. A stream may never end, so there
        // the text so far has to tell.
        if before.line(Breaks::Any) != before.line(Breaks::CrsLf) && self.input.canseek() {
            self.input.seterrors(Errors::Replace);
            let mut view = self.input.utf8();
            while let Ok(text @ [_, ..]) = view.fill_buf() {
                all.push(text);
                let len = text.len();
                view.consume(len);
            }
        }
        Fault { reason: error.reason(), offset, line: before.line(all.breaks()) }
    }
}

impl Sink {
    fn new(format: Format, errors: Errors, change: Option<(Breaks, Newline)>) -> Self {
        let encoding = format.encoding();
        Self {
            owes_bom: format.bom(),
            encoder: Encoder::new(encoding, errors),
            pushed: 0,
            held: Vec::new(),
            encoded: Vec::new(),
            translator: change
                .map(|(breaks, newline)| LineTranslator::new(encoding, breaks, newline)),
        }
    }

    /// Encodes the BOM, if it is due.
    fn write_bom(&mut self) -> uncil_io::Result<()> {
        const BOM: &str = "\u{FEFF}";
        if std::mem::take(&mut self.owes_bom) {
            self.pushed += BOM.len() as u64;
            self.encoder.push(BOM, &mut self.encoded)?;
        }
        Ok(())
    }

    fn drain(&mut self, is_last: bool, output: &mut impl Write) -> io::Result<()> {
        if let Some(translator) = &mut self.translator {
            let mut output = io::BufWriter::with_capacity(2 * self.encoded.len() + 64, output);
            translator.push(&self.encoded, &mut output)?;
            if is_last {
                translator.finish(&mut output)?;
            }
            output.into_inner().map_err(io::IntoInnerError::into_error)?;
        } else {
            output.write_all(&self.encoded)?;
        }
        self.encoded.clear();
        Ok(())
    }
}
