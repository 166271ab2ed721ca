//! What a conversion does about the names of encodings inside a file.

use std::ffi::OsStr;
use std::path::Path;

use uncil_io::declaration::Syntax;
use uncil_io::{Encoding, Format, Name, Survey};

use super::outcome::Refusal;
use crate::source::Source;
use crate::wording::unsupported;

/// In these, a line that looks like a directive of the C preprocessor is an example of one.
const PROSE: [&str; 5] = ["md", "markdown", "rst", "adoc", "txt"];

/// These are read as UTF-8 unless they declare something else.
const PYTHON: [&str; 2] = ["py", "pyw"];
const RUBY: [&str; 3] = ["rb", "rake", "gemspec"];
const XML: [&str; 5] = ["xml", "svg", "xsd", "xsl", "xslt"];

/// The resource compiler reads these in the system's code page, unless they declare another.
const RESOURCE_SCRIPTS: [&str; 2] = ["rc", "rc2"];

const OVERRIDE: &str = "--keep-declarations converts it all the same";

/// One name for all the encodings that a mention of `encoding` may be about.
pub(super) fn family(encoding: Encoding) -> &'static str {
    let encoding = Format::new(encoding).encoding();
    match encoding.unit_len() {
        2 => "utf16",
        4 => "utf32",
        _ => encoding.superset().name(),
    }
}

/// A file that is to end up in the encoding `to`.
pub(super) struct Subject<'a, 'b> {
    pub(super) path: &'b Path,
    pub(super) source: &'a Source,
    pub(super) survey: &'a Survey,
    /// The value of `--from`, and what the file is in.
    pub(super) from: Encoding,
    pub(super) old: Encoding,
    pub(super) to: Encoding,
    /// Whether it is not in `to` yet.
    pub(super) recodes: bool,
}

#[derive(Default)]
pub(super) struct Declarations<'a> {
    /// Each declaration that is to change, with its new name.
    pub(super) edits: Vec<(&'a Name, String)>,
    /// The other lines that name the old encoding. If the encoding stays, it is not known yet which
    /// that is, so these are all that name any but the new one.
    pub(super) mentions: Vec<(u64, Encoding)>,
    pub(super) notice: Option<String>,
}

impl<'a> Declarations<'a> {
    pub(super) fn plan(file: &Subject<'a, '_>, may_edit: bool) -> Result<Self, Refusal> {
        let (survey, to, mut plan) = (file.survey, file.to, Self::default());
        let (real, examples): (Vec<_>, Vec<_>) = (survey.declarations().iter())
            .partition(|name| name.syntax != Syntax::CodePage || !file.has_extension(&PROSE));
        file.ensure_supported(&real)?;
        if may_edit && file.recodes {
            file.ensure_one_code_page(&real)?;
            plan.notice = if real.is_empty() { file.without_declaration()? } else { None };
        }
        let mut unedited = examples;
        for &name in &real {
            if !may_edit || !file.needs_edit(name)? {
                unedited.push(name);
            } else if let Some(spelling) = file.spelling(name.syntax) {
                plan.edits.push((name, spelling));
            } else {
                let reason = format!("its {} cannot name {to}; {OVERRIDE}", name.syntax);
                return Err(Refusal::at(name.line, reason));
            }
        }
        let declared = real.iter().filter_map(|name| name.encoding);
        let old: Vec<_> = declared.chain([file.old]).map(family).collect();
        let is_stale = |named: &Encoding| {
            family(*named) != family(to) && (!file.recodes || old.contains(&family(*named)))
        };
        for name in unedited.into_iter().chain(survey.mentions()) {
            let stale = name.encoding.filter(|named| is_stale(named) && !file.is_moot(name));
            plan.mentions.extend(stale.map(|named| (name.line, named)));
        }
        plan.mentions.sort_by_key(|mention| mention.0);
        plan.mentions.dedup();
        if file.recodes && survey.has_more_names() {
            plan.notice = Some("only its first 1000 names of encodings were read".into());
        }
        Ok(plan)
    }
}

impl Subject<'_, '_> {
    fn has_extension(&self, any_of: &[&str]) -> bool {
        let is_one = |own: &OsStr| any_of.iter().any(|one| own.eq_ignore_ascii_case(one));
        self.path.extension().is_some_and(is_one)
    }

    /// Ruby knows the name of ISO-2022-JP, but refuses a program in it.
    fn spelling(&self, syntax: Syntax) -> Option<String> {
        let is_refused = self.to.name() == "iso-2022-jp" && self.has_extension(&RUBY);
        syntax.spelling(self.to).filter(|_| !is_refused)
    }

    /// Text in a 7-bit encoding, such as UTF-7, only looks like plain ASCII.
    fn ensure_supported(&self, real: &[&Name]) -> Result<(), Refusal> {
        let is_at_risk =
            self.recodes && self.survey.is_plain_ascii() && self.from == Encoding::AUTO;
        match real.iter().find(|name| is_at_risk && name.encoding.is_none()) {
            Some(name) => Err(Refusal::at(name.line, unsupported(&name.written))),
            None => Ok(()),
        }
    }

    /// The resource compiler needs no code page for UTF-16, and has no number for it.
    fn is_moot(&self, name: &Name) -> bool {
        name.syntax == Syntax::CodePage && self.to.unit_len() > 1
    }

    /// Whether the user has said that files are to go from `encoding` to another.
    fn leaves(&self, encoding: Encoding) -> bool {
        family(encoding) == family(self.from) && family(encoding) != family(self.to)
    }

    fn needs_edit(&self, name: &Name) -> uncil_io::Result<bool> {
        let (syntax, spelling) = (name.syntax, name.syntax.spelling(self.to));
        let is_right = name.encoding.is_some_and(|declared| {
            declared == self.to || spelling.is_some() && syntax.spelling(declared) == spelling
        });
        Ok(match name.encoding {
            _ if self.is_moot(name) => false,
            // After a BOM, Python refuses even `utf8`. Emacs has names that ask for a BOM.
            Some(declared) if self.recodes && syntax == Syntax::Coding && is_right => {
                let names_bom = Format::new(self.to).bom() || Format::new(declared).bom();
                names_bom && spelling.is_some_and(|it| !it.eq_ignore_ascii_case(&name.written))
            }
            _ if is_right => false,
            _ if self.recodes => true,
            // Plain ASCII is in whatever both it and the user say.
            Some(declared) if self.survey.is_plain_ascii() && self.leaves(declared) => true,
            // The encoding stays, so only a declaration that would garble the text is wrong.
            Some(declared) => !self.survey.reads_alike(&mut self.source.buffered(), declared)?,
            None => !self.survey.is_plain_ascii(),
        })
    }

    /// A resource script can have a section for each language, each in its own code page.
    fn ensure_one_code_page(&self, real: &[&Name]) -> Result<(), Refusal> {
        let in_use = |name: &&&Name| name.syntax == Syntax::CodePage && name.heads_more_than_ascii;
        let mut pages = real.iter().filter(in_use);
        let Some(first) = pages.next().filter(|_| self.old.is_legacy()) else { return Ok(()) };
        let Some(other) = pages.find(|name| name.written != first.written) else { return Ok(()) };
        let (one, two) = (&first.written, &other.written);
        let reason =
            format!("it has text in code page {one} and in {two}; convert each part alone");
        Err(Refusal::at(other.line, reason))
    }

    /// For a file that declares nothing, which is not always allowed: any notice about that.
    fn without_declaration(&self) -> Result<Option<String>, Refusal> {
        let (to, survey) = (self.to, self.survey);
        let is_xml = survey.starts_as_xml() || self.has_extension(&XML);
        let is_program = self.has_extension(&PYTHON) || self.has_extension(&RUBY);
        let is_utf8_by_default = is_xml || is_program;
        if is_xml && !to.is_ascii_compatible() && !Format::new(to).bom() {
            let reason = format!("it declares no encoding, so {to} would not parse without a BOM");
            Err(Refusal::at(1, format!("{reason}; use --to utf16, or {OVERRIDE}")))
        } else if is_program && !to.is_ascii_compatible() {
            Err(Refusal::at(1, format!("Python and Ruby cannot read {to}; {OVERRIDE}")))
        } else if survey.is_plain_ascii() {
            Ok(None)
        } else if is_utf8_by_default && to.is_legacy() && to.name() != "ascii" {
            let reason = format!("it declares no encoding, so {to} would be read as UTF-8");
            Err(Refusal::at(1, format!("{reason}; {OVERRIDE}")))
        } else if self.has_extension(&RESOURCE_SCRIPTS) && family(to) == "utf8" {
            Ok(Some("the resource compiler needs #pragma code_page(65001) to read UTF-8".into()))
        } else {
            Ok(None)
        }
    }
}
