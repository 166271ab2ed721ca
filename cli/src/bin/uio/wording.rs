//! How the commands word what the library has found in a text.
//!
//! A *remedy* is the last part of a message, which tells the user what to do about the fault.

use std::fmt::Write;

use uncil_io::{Damage, Encoding, Error, Fault, Finding, Newline, Survey};

/// A fault in a text, and its place.
pub(crate) struct Complaint<'a> {
    pub(crate) fault: &'a Fault,
    pub(crate) line: u64,
    pub(crate) offset: u64,
    /// The encoding of the lines that are not UTF-8, if the text was read line by line.
    pub(crate) fallback: Option<Encoding>,
}

impl<'a> Complaint<'a> {
    pub(crate) fn first_of(survey: &'a Survey) -> Option<Self> {
        let Finding { fault, line, offset, .. } = survey.findings().first()?;
        Some(Self { fault, line: *line, offset: *offset, fallback: survey.fallback() })
    }

    /// The fallback, if the fault is that a line is neither in that nor in UTF-8.
    fn failed_fallback(&self) -> Option<Encoding> {
        self.fallback.filter(|_| !matches!(self.fault, Fault::Unwritable { .. }))
    }

    pub(crate) fn reason(&self) -> String {
        match self.failed_fallback() {
            Some(fallback) => format!("the line is neither utf8 nor {fallback}"),
            None => self.fault.to_string(),
        }
    }

    /// The remedy for damage that `--errors` cannot get past, since all the text after it would be
    /// read as nonsense.
    pub(crate) fn only_remedy(&self) -> Option<&'static str> {
        matches!(self.fault, Fault::BadBytes { cause: Some(Damage::NarrowCr), .. })
            .then_some(r"undo that first, as perl -pi -e 's/\r\n/\n/' does")
    }

    /// The remedy, if it follows from the fault alone. Otherwise the command must choose one.
    pub(crate) fn remedy(&self) -> Option<&'static str> {
        let other_fallback = "use another --fallback ENC or --errors replace";
        self.only_remedy().or(self.failed_fallback().map(|_| other_fallback))
    }

    /// The place, the reason, and what the user can do about it.
    pub(crate) fn describe(&self, remedy: &str) -> String {
        let mut place = format!("line {}", self.line);
        if self.fallback.is_none() {
            let _ = write!(place, ", byte {}", self.offset);
        }
        format!("{place}: {}; {remedy}", self.reason())
    }
}

/// The remedy for a file that is partly UTF-8. `likely` has the guesses for its other lines, best
/// first.
pub(crate) fn fallback_advice(likely: &[Encoding]) -> String {
    let value = match likely {
        [] => "ENC".into(),
        [only] => only.to_string(),
        [first, others @ ..] => format!("{first} (or {})", list(others, ", ")),
    };
    format!("use --fallback {value} for the lines that are not UTF-8")
}

pub(crate) fn list(encodings: &[Encoding], separator: &str) -> String {
    encodings.iter().map(|encoding| encoding.name()).collect::<Vec<_>>().join(separator)
}

/// The reason for `error`, with this program's flags in place of the library's advice.
pub(crate) fn reason(error: &Error) -> String {
    match error.fault() {
        Some(Fault::Binary) => {
            "is binary data, not text; to read it all the same, use --from ENC".into()
        }
        Some(Fault::Unsupported { name, .. }) => unsupported(name),
        _ => error.reason(),
    }
}

/// What to say of a text that declares `name`, which the library lacks.
pub(crate) fn unsupported(name: &str) -> String {
    format!(
        "it declares the encoding {name}, which is not supported; if that is wrong, use --from ENC"
    )
}

/// Describes the encoding of a surveyed file, as in `utf8 with a BOM`.
pub(crate) fn form(survey: &Survey) -> String {
    match survey.fallback() {
        Some(fallback) => format!("utf8 or {fallback} by line"),
        None if survey.bom() => format!("{} with a BOM", survey.encoding()),
        None => survey.encoding().to_string(),
    }
}

/// `lf`, `crlf`, `cr` or `mixed`, unless there is no line end.
pub(crate) fn line_end_style(survey: &Survey) -> Option<String> {
    let own = survey.line_ends().newline()?;
    Some(if survey.line_ends().is_mixed() { "mixed".into() } else { own.to_string() })
}

/// The first line that does not end in `wanted`, and the reason.
pub(crate) fn wrong_line_end(survey: &Survey, wanted: Newline) -> Option<(u64, String)> {
    let (line, found) = survey.line_ends().first_unlike(wanted)?;
    Some((line, format!("the line ends in {found}, not {}", wanted.to_string().to_uppercase())))
}

/// The first line that shows which encoding the file is in.
pub(crate) fn telling_line(survey: &Survey) -> u64 {
    let shows_at_once = survey.bom() || !survey.encoding().is_ascii_compatible();
    survey.first_line_beyond_ascii().filter(|_| !shows_at_once).unwrap_or(1)
}
