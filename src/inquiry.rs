//! Which encoding to read a file in, when one name has been given for many files.
//!
//! Some of them may be in another encoding, most of all if a conversion has been run before. What a
//! file clearly is counts for more than the name. To tell takes several passes over it.

use std::io::{BufRead, Read, Seek};

use crate::declaration::Syntax;
use crate::detect::{Hints, may_be_legacy};
use crate::stream::Request;
use crate::{Certainty, Decoder, Detection, Detector, Encoding, ErrorKind, Errors, Fault, Format};
use crate::{NameSearch, Options, Result, Survey, Surveyor};

/// After this many faults a file counts as damaged, and is not searched further for a second
/// encoding.
const MOST_FINDINGS: usize = 100;

/// The most bytes that are taken at a time.
const PIECE: usize = 64 * 1024;

/// Surveys whole files as `uio check` and `uio convert` do, by what the user has said of them.
///
/// ```
/// use std::io::Cursor;
/// use uncil_io::{Inquiry, Options, Ruling};
///
/// let inquiry = Inquiry::new(&Options::new().encoding("latin1"))?;
/// let (survey, ruling) = inquiry.survey(&mut Cursor::new(b"caf\xE9"))?;
/// assert_eq!((survey.encoding().name(), ruling), ("latin1", Ruling::Followed));
/// let (survey, ruling) = inquiry.survey(&mut Cursor::new("café"))?;
/// assert_eq!((survey.encoding().name(), ruling), ("utf8", Ruling::Overruled));
/// # Ok::<(), uncil_io::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Inquiry {
    /// The encoding that the user named, or `auto`.
    from: Encoding,
    hints: Hints,
    errors: Errors,
    fallback: Option<Encoding>,
    to: Option<Encoding>,
    is_for_folder: bool,
    search: NameSearch,
}

/// What an [`Inquiry`] has made of the encoding that was named.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ruling {
    /// It was followed, or none was named.
    Followed,
    /// The file is clearly in another encoding.
    Overruled,
    /// The file is probably in another encoding, which the user should hear of.
    Doubted,
}

impl Inquiry {
    /// Goes by the `encoding`, the `errors` and the hints among `options`. The default encoding is
    /// `auto`.
    pub fn new(options: &Options) -> Result<Self> {
        let (from, errors) = options.for_conversion()?;
        let (from, hints, search) =
            (from.unwrap_or(Encoding::AUTO), options.hints()?, NameSearch::Nothing);
        Ok(Self { from, hints, errors, fallback: None, to: None, is_for_folder: false, search })
    }

    /// Names an encoding in place of that of the options, but only for the lines that are not
    /// UTF-8; see [`Decoder::fallback`].
    #[must_use]
    pub fn fallback(self, fallback: Option<Encoding>) -> Self {
        Self { fallback, ..self }
    }

    /// Says what the files are to be converted to. An earlier run may have converted some already.
    #[must_use]
    pub fn converting_to(self, to: Option<Encoding>) -> Self {
        Self { to, ..self }
    }

    /// Says that the encoding was named for a whole folder, and not for this very file. It then
    /// gives way to a declaration that the text bears out.
    #[must_use]
    pub fn for_folder(self, is_for_folder: bool) -> Self {
        Self { is_for_folder, ..self }
    }

    /// As [`Surveyor::search`]. Declarations count only if they are looked for.
    #[must_use]
    pub fn search(self, search: NameSearch) -> Self {
        Self { search, ..self }
    }

    /// Surveys all of `input`. Binary data and an encoding that the library lacks are errors, and
    /// other faults are among the first 100 findings.
    pub fn survey(&self, input: &mut (impl BufRead + Seek)) -> Result<(Survey, Ruling)> {
        let detection = self.detect(input)?;
        self.survey_detected(input, &detection)
    }

    /// As [`survey`](Self::survey), with the answer of [`detect`](Self::detect), which
    /// [`Neighbours`](crate::Neighbours) may have changed.
    pub fn survey_detected(
        &self,
        input: &mut (impl BufRead + Seek),
        detection: &Detection,
    ) -> Result<(Survey, Ruling)> {
        let from = self.fallback.unwrap_or(self.from);
        if let Some(fault @ (Fault::Binary | Fault::Unsupported { .. })) = detection.fault() {
            // A short text in UTF-16 or EBCDIC can look like binary data to the detector, which is
            // not told the name.
            let is_text = self.hints.is_text
                || *fault != Fault::Binary
                || !from.is_ascii_compatible() && is_plain_text(input, from)?;
            return match self.fallback {
                _ if from == Encoding::AUTO || !is_text => Err(fault.clone().into()),
                Some(fallback) => self.by_line(input, detection, fallback),
                None => self.read_as(input, from, Ruling::Followed),
            };
        }
        let mut found =
            self.take_survey(input, self.decoder(Encoding::AUTO).detected(detection))?;
        if from != Encoding::AUTO {
            return self.weigh_name(input, detection, found);
        }
        if !self.hints.prefer.contains(&found.encoding) {
            found.alternatives.extend(self.reading_of_xml_parsers(input, &found)?);
        }
        Ok((found, Ruling::Followed))
    }

    /// Detects the encoding of all of `input`. It uses the hints, but not the encoding that was
    /// named.
    pub fn detect(&self, input: &mut (impl BufRead + Seek)) -> Result<Detection> {
        let mut detector = Detector::with(self.hints.clone());
        each_piece(input, |piece| {
            detector.push(piece);
            Ok(!detector.is_binary())
        })?;
        Ok(detector.finish())
    }

    /// The encodings that the lines of `input` which are not UTF-8 may be in, the likeliest first.
    pub fn likely_fallbacks(&self, input: &mut (impl BufRead + Seek)) -> Result<Vec<Encoding>> {
        let (mut detector, mut line) = (Detector::with(self.hints.clone()), Vec::new());
        input.rewind()?;
        while input.take(PIECE as u64).read_until(b'\n', &mut line)? > 0 {
            let lines = line.split_inclusive(|&byte| byte == b'\r');
            lines.filter(|line| may_be_legacy(line)).for_each(|line| detector.push(line));
            line.clear();
        }
        let found = detector.finish();
        let likely = found.encoding().into_iter().chain(found.alternatives().iter().copied());
        Ok(likely.filter(|&one| one.extends_ascii() && one != Encoding::ascii()).collect())
    }

    /// Chooses between the encoding that was named and the one that was `found`.
    fn weigh_name(
        &self,
        input: &mut (impl BufRead + Seek),
        detection: &Detection,
        mut found: Survey,
    ) -> Result<(Survey, Ruling)> {
        let (from, is_sound) = (self.fallback.unwrap_or(self.from), found.findings().is_empty());
        if found.is_plain_ascii() && is_sound && from.is_ascii_compatible() {
            return Ok((found, Ruling::Followed));
        }
        let converted_to = self.converted_to(input, &found)?;
        if let (Some(fallback), None) = (self.fallback, converted_to)
            && found.encoding.is_ascii_compatible()
            && !(found.encoding == Encoding::UTF8 && is_sound)
        {
            if self.is_as_declared(input, &found)? && !found.reads_alike(input, fallback)? {
                return Ok((found, Ruling::Overruled));
            }
            let fallback = self.declared_fallback(input, &found)?.unwrap_or(fallback);
            return self.by_line(input, detection, fallback);
        }
        if found.encoding == from || found.bom() && accepts_bom_of(from, found.encoding) {
            (found.certainty, found.alternatives) = (Certainty::Certain, Vec::new());
            return Ok((found, Ruling::Followed));
        }
        if let Some(ruling) = overrule(input, &found, from)? {
            found.alternatives.clear();
            return Ok((found, ruling));
        }
        // No one encoding can convert a mixed file, whichever the user names.
        if found.is_mixed() && self.to.is_some() || self.is_as_declared(input, &found)? {
            return Ok((found, Ruling::Overruled));
        }
        match converted_to {
            Some(to) => self.read_as(input, to, Ruling::Doubted),
            None => self.read_as(input, from, Ruling::Followed),
        }
    }

    fn decoder(&self, encoding: Encoding) -> Decoder {
        Decoder::with(
            Request { hints: self.hints.clone(), ..Request::named(encoding) },
            self.errors,
        )
    }

    fn take_survey(&self, input: &mut (impl BufRead + Seek), decoder: Decoder) -> Result<Survey> {
        input.rewind()?;
        Surveyor::new(decoder).search(self.search).most_findings(MOST_FINDINGS).survey(input)
    }

    /// Surveys `input` again in `encoding`, and pairs the survey with `ruling`.
    fn read_as(
        &self,
        input: &mut (impl BufRead + Seek),
        encoding: Encoding,
        ruling: Ruling,
    ) -> Result<(Survey, Ruling)> {
        Ok((self.take_survey(input, self.decoder(encoding))?, ruling))
    }

    /// Surveys `input` again, with `fallback` for the lines that are not UTF-8.
    fn by_line(
        &self,
        input: &mut (impl BufRead + Seek),
        found: &Detection,
        fallback: Encoding,
    ) -> Result<(Survey, Ruling)> {
        let decoder = self.decoder(Encoding::AUTO).detected(found).fallback(fallback)?;
        Ok((self.take_survey(input, decoder)?, Ruling::Followed))
    }

    /// The target of the conversion, if the file seems to have been converted to it already: a
    /// likely encoding reads the file as the target does, and none reads it as the named encoding
    /// does.
    fn converted_to(
        &self,
        input: &mut (impl BufRead + Seek),
        found: &Survey,
    ) -> Result<Option<Encoding>> {
        let is_sound_guess = found.certainty == Certainty::Guess && found.findings().is_empty();
        let Some(to) = self.to.filter(|to| is_sound_guess && to.written_bom().is_none()) else {
            return Ok(None);
        };
        let (from, mut is_like_to) = (self.fallback.unwrap_or(self.from), false);
        for &likely in [&found.encoding].into_iter().chain(&found.alternatives) {
            let lenient = || Decoder::new(likely, Errors::Replace);
            if likely == from || first_difference(input, lenient(), from)?.is_none() {
                return Ok(None);
            }
            // A mere alternative is no reason to go against the user, unless it is UTF-8.
            is_like_to |= (likely == found.encoding || likely == Encoding::UTF8)
                && first_difference(input, lenient(), to)?.is_none();
        }
        Ok(is_like_to.then_some(to))
    }

    /// Whether the encoding was named only for the file's folder, and the file's own declaration
    /// and its text agree on an encoding and leave no doubt.
    fn is_as_declared(&self, input: &mut (impl BufRead + Seek), found: &Survey) -> Result<bool> {
        let is_clear = found.alternatives.is_empty() && found.findings().is_empty();
        match declared(found).filter(|_| self.is_for_folder && is_clear) {
            Some(declared) => found.reads_alike(input, declared),
            None => Ok(false),
        }
    }

    /// What a mixed file in a folder declares, if its lines that are not UTF-8 are clearly in that.
    fn declared_fallback(
        &self,
        input: &mut (impl BufRead + Seek),
        found: &Survey,
    ) -> Result<Option<Encoding>> {
        match declared(found).filter(|declared| self.is_for_folder && declared.extends_ascii()) {
            Some(declared) => Ok((self.likely_fallbacks(input)? == [declared]).then_some(declared)),
            None => Ok(None),
        }
    }

    /// The encoding in which an XML parser has been reading the file, if it gives another text than
    /// the guess. `auto` takes `latin1` to mean `windows-1252`, as browsers do, but parsers do not.
    fn reading_of_xml_parsers(
        &self,
        input: &mut (impl BufRead + Seek),
        found: &Survey,
    ) -> Result<Option<Encoding>> {
        let is_xml = found.declarations().first().is_some_and(|name| name.syntax == Syntax::Xml);
        let is_new = |declared: &Encoding| {
            is_xml
                && found.certainty == Certainty::Guess
                && declared.extends_ascii()
                && *declared != found.encoding
                && !found.alternatives.contains(declared)
        };
        let Some(declared) = declared(found).filter(is_new) else { return Ok(None) };
        let was_read = !found.reads_alike(input, declared)?
            && self.take_survey(input, self.decoder(declared))?.findings().is_empty();
        Ok(was_read.then_some(declared))
    }
}

/// # Other readings
impl Survey {
    /// Where `other` first gives another text than this survey's of `input`, in bytes of that text
    /// as UTF-8. Bad bytes count as U+FFFD.
    pub fn first_difference(
        &self,
        input: &mut (impl BufRead + Seek),
        other: Encoding,
    ) -> Result<Option<u64>> {
        if other == self.encoding && self.fallback().is_none() && !self.is_plain_ascii() {
            return Ok(None);
        }
        first_difference(input, self.decoder(Errors::Replace), other)
    }

    /// Whether `other` gives the same text of `input` as this survey's encoding does.
    pub fn reads_alike(&self, input: &mut (impl BufRead + Seek), other: Encoding) -> Result<bool> {
        Ok(self.first_difference(input, other)?.is_none())
    }
}

fn first_difference(
    input: &mut (impl BufRead + Seek),
    one: Decoder,
    other: Encoding,
) -> Result<Option<u64>> {
    let mut readers =
        [one, Decoder::new(other, Errors::Replace)].map(|decoder| (decoder, String::new()));
    let mut agreed = 0;
    let mut compare = |piece: Option<&[u8]>| {
        for (decoder, text) in &mut readers {
            match decoder.offer(piece.unwrap_or(&[]), piece.is_none(), text) {
                Err(error) if error.kind() == ErrorKind::Encoding => return Ok(false),
                result => result?,
            }
        }
        let [(_, one), (_, other)] = &mut readers;
        let len = if one.starts_with(&**other) || other.starts_with(&**one) {
            one.len().min(other.len())
        } else {
            let alike = one.chars().zip(other.chars()).take_while(|(a, b)| a == b);
            alike.map(|(character, _)| character.len_utf8()).sum()
        };
        one.drain(..len);
        other.drain(..len);
        agreed += len as u64;
        // Before the end of the input, one decoder may be ahead of the other. The texts differ only
        // if both have something left over.
        Ok(if piece.is_some() { one.is_empty() || other.is_empty() } else { one == other })
    };
    let is_alike = each_piece(input, |piece| compare(Some(piece)))? && compare(None)?;
    Ok((!is_alike).then_some(agreed))
}

fn declared(survey: &Survey) -> Option<Encoding> {
    survey.declarations().first()?.encoding
}

/// Whether the name `from` covers a file that has the BOM of `found`, as `utf16` does in both
/// orders.
fn accepts_bom_of(from: Encoding, found: Encoding) -> bool {
    found.bom().is_some_and(|bom| Request::named(from).agrees_with(bom))
}

/// The ruling against the named encoding `from`, if the file is clearly in the one that was
/// `found`.
fn overrule(
    input: &mut (impl BufRead + Seek),
    found: &Survey,
    from: Encoding,
) -> Result<Option<Ruling>> {
    let is_wide = |encoding: Encoding| encoding.unit_len() > 1;
    let is_sound = found.findings().is_empty();
    let is_clear = match found.certainty {
        _ if found.bom() => true,
        _ if Format::new(from).encoding() == Format::new(found.encoding).encoding() => false,
        Certainty::Guess => {
            is_wide(found.encoding)
                && !is_wide(from)
                && is_sound
                && !found.alternatives.contains(&from)
        }
        // Some UTF-16 is valid UTF-8, but it has control codes unless it is a few words of CJK.
        _ if is_wide(from) && !is_plain_text(input, Encoding::UTF8)? => false,
        _ if is_wide(from) && found.line_ends().newline().is_none() => {
            return Ok(Some(Ruling::Doubted));
        }
        _ => found.first_line_beyond_ascii().is_some() || is_sound,
    };
    Ok(is_clear.then_some(Ruling::Overruled))
}

/// Whether all of `input` is valid in `encoding`, with no control code but those of a terminal.
/// This is stricter than the test for binary data, since it settles a conflict between the detector
/// and the name.
fn is_plain_text(input: &mut (impl BufRead + Seek), encoding: Encoding) -> Result<bool> {
    input.rewind()?;
    let mut file = Options::new().encoding(encoding).reader(input)?;
    loop {
        match file.readchar() {
            Ok(None) => return Ok(true),
            Ok(Some('\x07'..='\r' | '\x1A' | '\x1B' | ' '..)) => {}
            Err(error) if error.kind() != ErrorKind::Encoding => return Err(error),
            _ => return Ok(false),
        }
    }
}

/// Gives `take` all of `input`, until it returns false. Says whether it took all.
fn each_piece(
    input: &mut (impl BufRead + Seek),
    mut take: impl FnMut(&[u8]) -> Result<bool>,
) -> Result<bool> {
    input.rewind()?;
    while let piece @ [_, ..] = input.fill_buf()? {
        let len = piece.len().min(PIECE);
        if !take(&piece[..len])? {
            return Ok(false);
        }
        input.consume(len);
    }
    Ok(true)
}
