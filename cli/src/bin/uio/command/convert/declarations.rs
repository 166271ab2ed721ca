//! What a conversion does about the names of encodings inside a file.
//!
//! A *declaration*, such as `<?xml encoding=...?>`, tells the file's reader how to decode it. It
//! must change with the encoding, or the file would be misread. A *mention* is any other name of an
//! encoding in the text. It is never edited, only listed for the user. The *reader* is the program
//! that the file is meant for, such as Python or a browser.

use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;

use uncil_io::declaration::{self, Syntax};
use uncil_io::lines::LineCounter;
use uncil_io::{Encoding, Errors, Format, Name, Survey};

use super::formats::{Assumes, FileFormat, Warning, formats_of};
use super::outcome::{Refusal, Remarks};
use crate::source::Source;
use crate::wording::unsupported;

/// How many bytes at the start of a file are read to tell its kind, and to see whether it has a
/// declaration where its reader looks for one.
const OPENING: u64 = 8 * 1024;

const OVERRIDE: &str = "--keep-declarations converts it all the same";

/// The family of `encoding`: one name for the variants that a mention may stand for. It ignores the
/// BOM and the byte order, and counts an encoding as its superset.
pub(super) fn family(encoding: Encoding) -> &'static str {
    let encoding = Format::new(encoding).encoding();
    match encoding.unit_len() {
        2 => "utf16",
        4 => "utf32",
        _ => encoding.superset().name(),
    }
}

/// A file that is to end up in the encoding `to`.
pub(super) struct FileToConvert<'a> {
    pub(super) source: &'a Source,
    pub(super) survey: &'a Survey,
    /// The value of `--from`.
    pub(super) from: Encoding,
    /// The encoding that the file has been found to be in.
    pub(super) old: Encoding,
    pub(super) to: Encoding,
    /// How to read its bad bytes. This policy never stops at them, so its text can always be
    /// examined.
    pub(super) errors: Errors,
    /// Whether its encoding changes. If not, only a wrong declaration needs an edit.
    pub(super) recodes: bool,
}

/// The name of an encoding in a file, with its place in the text.
pub(super) struct NameInText {
    pub(super) syntax: Syntax,
    pub(super) written: String,
    encoding: Option<Encoding>,
    pub(super) range: Range<u64>,
    pub(super) line: u64,
}

impl From<&Name> for NameInText {
    fn from(name: &Name) -> Self {
        let Name { syntax, written, encoding, range, line, .. } = name.clone();
        Self { syntax, written, encoding, range, line }
    }
}

/// What to edit in one file, and what to tell the user about it.
#[derive(Default)]
pub(super) struct Declarations {
    /// Each declaration that is to change, with its new name.
    pub(super) edits: Vec<(NameInText, String)>,
    pub(super) remarks: Remarks,
}

impl Declarations {
    /// Decides which declarations to edit, or refuses a conversion that the file's reader could not
    /// cope with. `path` helps to tell the kind of file. `may_edit` is false under
    /// `--keep-declarations`.
    pub(super) fn plan(
        file: &FileToConvert<'_>,
        path: &Path,
        may_edit: bool,
    ) -> Result<Self, Refusal> {
        let (survey, to, mut plan) = (file.survey, file.to, Self::default());
        let opening = file.opening(path)?;
        let formats = formats_of(path, &opening);
        let is_prose = formats.iter().any(|format| format.is_prose);
        let (mut real, mut unedited): (Vec<_>, Vec<_>) = (survey.declarations().iter())
            .map(NameInText::from)
            .partition(|name| name.syntax != Syntax::CodePage || !is_prose);
        if real.is_empty() {
            real.extend(
                formats.iter().flat_map(|it| file.declared_after(it.implied_start, &opening)),
            );
        }
        file.ensure_supported(&real)?;
        let old: Vec<_> = real.iter().filter_map(|name| name.encoding).chain([file.old]).collect();
        for name in real {
            if !may_edit || !file.needs_edit(&name)? {
                unedited.push(name);
            } else if let Some(spelling) = name.syntax.spelling(to) {
                plan.edits.push((name, spelling));
            } else {
                let reason = format!("its {} cannot name {to}; {OVERRIDE}", name.syntax);
                return Err(Refusal::at(name.line, reason));
            }
        }
        if file.recodes {
            if may_edit && !is_prose {
                file.ensure_one_code_page()?;
            }
            for format in formats {
                if may_edit {
                    file.ensure_readable_by(format, &opening, plan.edits.first())?;
                }
                file.warn_of(format, &opening, &mut plan.remarks)?;
            }
            if !is_prose {
                plan.remarks.warnings.extend(file.guard_backslashes());
            }
            if survey.has_more_names() {
                plan.remarks.notice =
                    Some("only its first 1000 names of encodings were read".into());
            }
        }
        let is_edited = |name: &NameInText| plan.edits.iter().any(|(it, _)| it.range == name.range);
        unedited
            .extend(survey.mentions().iter().map(NameInText::from).filter(|name| !is_edited(name)));
        plan.remarks.mentions = file.stale_mentions(&unedited, &old);
        Ok(plan)
    }
}

/// # What the file's readers will make of it
impl FileToConvert<'_> {
    /// The start of the text. If the encoding stays, this is empty to save a read, unless the
    /// file's name shows a format that has an `implied_start`.
    fn opening(&self, path: &Path) -> uncil_io::Result<String> {
        let is_needed =
            self.recodes || formats_of(path, "").iter().any(|it| !it.implied_start.is_empty());
        self.text(if is_needed { OPENING } else { 0 })
    }

    /// The text of up to `len` bytes from the start, as the survey has read it.
    fn text(&self, len: u64) -> uncil_io::Result<String> {
        let (mut bytes, mut text) = (Vec::new(), String::new());
        self.source.bytes().take(len).read_to_end(&mut bytes)?;
        let mut decoder = self.survey.decoder(self.errors);
        decoder.push(&bytes, &mut text).and_then(|()| decoder.finish(&mut text))?;
        Ok(text)
    }

    /// The number of the line that has byte `index` of `text`.
    fn line_at(&self, text: &str, index: usize) -> u64 {
        let mut line_ends = LineCounter::new(Encoding::UTF8);
        line_ends.push(&text.as_bytes()[..index]);
        line_ends.line(self.survey.line_ends().breaks())
    }

    /// The HTML declarations in `opening` when it is read as if `start` came before it. There are
    /// none if `start` is empty.
    fn declared_after(&self, start: &str, opening: &str) -> Vec<NameInText> {
        let text = [start, opening].concat();
        let found = declaration::in_opening(text.as_bytes()).into_iter();
        let named = |found: declaration::Declaration<'_>| {
            let Range { start: from, end } = found.range();
            NameInText {
                syntax: found.syntax(),
                written: found.name().into(),
                encoding: found.encoding(),
                range: (from - start.len()) as u64..(end - start.len()) as u64,
                line: self.line_at(&text, from),
            }
        };
        found
            .filter(|found| !start.is_empty() && found.syntax() == Syntax::Html)
            .map(named)
            .collect()
    }

    fn has_more_than_ascii(&self) -> bool {
        self.survey.first_line_beyond_ascii().is_some()
    }

    /// Refuses the conversion if the reader of `format` would reject the new file, or decode it
    /// wrongly. `edit` is the first declaration that is to change.
    fn ensure_readable_by(
        &self,
        format: &FileFormat,
        opening: &str,
        edit: Option<&(NameInText, String)>,
    ) -> Result<(), Refusal> {
        let (to, reader) = (self.to, format.reader);
        let takes_utf8 = matches!(format.assumes, Assumes::Utf8) && !(format.declares)(opening);
        let is_code_page = to.is_legacy() && to.name() != "ascii";
        let reason = match edit {
            Some((name, _)) if (format.cannot_read)(to) && name.syntax == Syntax::Coding => {
                format!("its {} cannot name {to} for {reader};", name.syntax)
            }
            _ if (format.cannot_read)(to) => format!("{reader} cannot read {to};"),
            _ if takes_utf8 && !to.is_ascii_compatible() && !Format::new(to).bom() => format!(
                "it declares no encoding, so {to} would not parse without a BOM; use --to utf16, or"
            ),
            _ if takes_utf8 && is_code_page && self.has_more_than_ascii() => format!(
                "it declares no encoding where {reader} looks for one, so {to} would be read as UTF-8;"
            ),
            _ => return Ok(()),
        };
        Err(Refusal::at(1, format!("{reason} {OVERRIDE}")))
    }

    /// Adds to `remarks` if the file becomes UTF-8 but the reader of `format` will still decode it
    /// in a code page.
    fn warn_of(
        &self,
        format: &FileFormat,
        opening: &str,
        remarks: &mut Remarks,
    ) -> uncil_io::Result<()> {
        let has_bom = Format::new(self.to).bom();
        if family(self.to) != "utf8" || !self.has_more_than_ascii() {
            return Ok(());
        }
        match format.assumes {
            Assumes::CodePageWithoutBom => remarks.needed_its_bom |= self.survey.bom() && !has_bom,
            Assumes::CodePage(warning)
                if !(has_bom && warning.heeds_bom || (format.declares)(opening)) =>
            {
                let reason =
                    format!("{} will not read it as UTF-8; {}", format.reader, warning.advice);
                remarks.warnings.extend(self.line_of(warning)?.map(|line| (line, reason)));
            }
            _ => {}
        }
        Ok(())
    }

    /// The line to list for `warning`. Returns `None` if all the text beyond ASCII is in comments,
    /// where it does no harm.
    fn line_of(&self, warning: Warning) -> uncil_io::Result<Option<u64>> {
        const MOST_SEARCHED: u64 = 256 * 1024;
        let text = self.text(MOST_SEARCHED)?.to_ascii_lowercase();
        let is_comment =
            |line: &str| warning.comments.iter().any(|it| line.trim_start().starts_with(it));
        let mut lines = text.split_inclusive(['\n', '\r']);
        let before_code = lines.by_ref().take_while(|line| line.is_ascii() || is_comment(line));
        let index = before_code.map(str::len).sum();
        if index == text.len() {
            let is_all = self.source.bytes().seek(SeekFrom::End(0))? <= MOST_SEARCHED;
            return Ok(self.survey.first_line_beyond_ascii().filter(|_| !is_all));
        }
        let landmark = warning.landmark.and_then(|word| text.find(word));
        Ok(Some(self.line_at(&text, landmark.unwrap_or(index))))
    }

    /// Warns of each line that may have a backslash too many after the conversion.
    ///
    /// In Shift_JIS, GBK and Big5 some characters end in the byte of a backslash. For compilers
    /// that take that byte for an escape, authors add a second backslash. In UTF-8 the added one is
    /// left alone, and escapes whatever follows it.
    fn guard_backslashes(&self) -> Vec<(u64, String)> {
        let ends_in_backslash = |character: char, encoding: Encoding| {
            let bytes =
                encoding.encode(character.encode_utf8(&mut [0; 4]), Errors::Skip).map(Vec::from);
            encoding.extends_ascii() && bytes.is_ok_and(|bytes| matches!(bytes[..], [_, b'\\']))
        };
        let mut guards: Vec<_> = (self.survey.backslashes().iter().copied())
            .filter(|&(_, it)| ends_in_backslash(it, self.old) && !ends_in_backslash(it, self.to))
            .collect();
        guards.dedup_by_key(|&mut (line, _)| line);
        let reason = |character| {
            format!("if the backslash after {character} only guarded its second byte, remove it")
        };
        guards.into_iter().map(|(line, character)| (line, reason(character))).collect()
    }
}

/// # The names of encodings in it
impl FileToConvert<'_> {
    /// The lines on which `names` name one of the `old` encodings. If this file keeps its encoding,
    /// every name but that of the target is returned, and the report later keeps those that other
    /// files were converted from.
    fn stale_mentions(&self, names: &[NameInText], old: &[Encoding]) -> Vec<(u64, Encoding)> {
        let is_old = |named: Encoding| old.iter().any(|&old| family(old) == family(named));
        let is_stale = |&named: &Encoding| {
            family(named) != family(self.to) && (!self.recodes || is_old(named))
        };
        let stale = |name: &NameInText| Some((name.line, name.encoding.filter(is_stale)?));
        let mut mentions: Vec<_> =
            names.iter().filter(|name| !self.is_moot(name)).filter_map(stale).collect();
        mentions.sort_by_key(|mention| mention.0);
        mentions.dedup();
        mentions
    }

    /// Refuses to convert what looks like plain ASCII if it declares an unknown encoding. It may be
    /// in a 7-bit encoding that the library lacks, such as ISO-2022-CN.
    fn ensure_supported(&self, real: &[NameInText]) -> Result<(), Refusal> {
        let is_at_risk =
            self.recodes && self.survey.is_plain_ascii() && self.from == Encoding::AUTO;
        match real.iter().find(|name| is_at_risk && name.encoding.is_none()) {
            Some(name) => Err(Refusal::at(name.line, unsupported(&name.written))),
            None => Ok(()),
        }
    }

    /// Whether `name` is a `#pragma code_page` in a file that becomes UTF-16 or UTF-32. The
    /// resource compiler needs no code page for UTF-16, and has no number for it.
    fn is_moot(&self, name: &NameInText) -> bool {
        name.syntax == Syntax::CodePage && self.to.unit_len() > 1
    }

    /// Whether the user has said that files are to go from `encoding` to another.
    fn leaves(&self, encoding: Encoding) -> bool {
        family(encoding) == family(self.from) && family(encoding) != family(self.to)
    }

    /// Whether the declaration `name` must be rewritten.
    fn needs_edit(&self, name: &NameInText) -> uncil_io::Result<bool> {
        let (syntax, spelling) = (name.syntax, name.syntax.spelling(self.to));
        let is_right = name.encoding.is_some_and(|declared| {
            declared == self.to || spelling.is_some() && syntax.spelling(declared) == spelling
        });
        Ok(match name.encoding {
            _ if self.is_moot(name) => false,
            // The encoding is right, but where a BOM is involved the spelling matters too. After a
            // BOM, Python refuses even `utf8`, and Emacs has names that ask for a BOM.
            Some(declared) if self.recodes && syntax == Syntax::Coding && is_right => {
                let names_bom = Format::new(self.to).bom() || Format::new(declared).bom();
                names_bom && spelling.is_some_and(|it| !it.eq_ignore_ascii_case(&name.written))
            }
            // To an XML parser, a name such as `Shift_JIS` means fewer characters than the library
            // writes under it. So the declaration gets the exact spelling.
            Some(_) if self.recodes && syntax == Syntax::Xml && is_right && self.to.is_legacy() => {
                spelling.is_some_and(|it| !it.eq_ignore_ascii_case(&name.written))
            }
            _ if is_right => false,
            _ if self.recodes => true,
            // Plain ASCII has no bytes to change. But if it declares the encoding that `--from`
            // names, the user wants it moved to the new one too.
            Some(declared) if self.survey.is_plain_ascii() && self.leaves(declared) => true,
            // The encoding stays, so only a declaration that would garble the text is wrong.
            Some(declared) => !self.survey.reads_alike(&mut self.source.buffered(), declared)?,
            None => !self.survey.is_plain_ascii(),
        })
    }

    /// Refuses a resource script whose sections have text in different code pages, as one for
    /// several languages can. Decoding it all in one would garble the others.
    fn ensure_one_code_page(&self) -> Result<(), Refusal> {
        let in_use = |name: &&Name| name.syntax == Syntax::CodePage && name.heads_more_than_ascii;
        let mut pages = self.survey.declarations().iter().filter(in_use);
        let Some(first) = pages.next().filter(|_| self.old.is_legacy()) else { return Ok(()) };
        let Some(other) = pages.find(|name| name.written != first.written) else { return Ok(()) };
        let (one, two) = (&first.written, &other.written);
        let reason =
            format!("it has text in code page {one} and in {two}; convert each part alone");
        Err(Refusal::at(other.line, reason))
    }
}
