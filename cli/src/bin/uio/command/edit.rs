//! `uio edit`: passes each file's text through another program, and saves the result.
//!
//! The new text is spliced into the old bytes, so whatever the program leaves alone keeps its
//! bytes.

use std::borrow::Cow;
use std::ffi::OsString;
use std::io::{self, Cursor, Read, Write};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::thread;

use clap::Args;
use uncil_io::replace::{HardLinks, NewFile};
use uncil_io::{Certainty, Encoding, Errors, Fault, Inquiry, NameSearch, Newline, Options, Result};

use super::convert::report_broken_links;
use super::flags::{self, ErrorFlags};
use crate::census::Census;
use crate::console::{self, Shown};
use crate::failure::Failure;
use crate::hints::{Hints, TreeHints};
use crate::source::Source;
use crate::tree::{Entry, Filters, Kind, Listing};
use crate::{interrupt, wording};

#[derive(Args)]
#[command(after_help = "Examples:
  uio edit a.txt -- sed s/old/new/               whatever it is in
  uio edit --dry-run src -- sed s/2026/2027/     which files of a folder would change
  uio edit --prefer gbk -g '*.csv' . -- sort     with a hint, for some files")]
pub(crate) struct Arguments {
    /// The encoding of the files that are not clearly in another one; see `uio encodings`
    #[arg(short, long, value_name = "ENC", default_value = "auto", value_parser = flags::source_encoding)]
    from: Encoding,
    #[command(flatten)]
    hints: TreeHints,
    /// Go by the likeliest encoding even if others are nearly as likely
    #[arg(long)]
    accept_guess: bool,
    /// Take the files that are named for text, even if they look binary
    #[arg(long)]
    text: bool,
    #[command(flatten)]
    errors: ErrorFlags,
    /// Run the command and say which files would change, but change none
    #[arg(short = 'n', long)]
    dry_run: bool,
    /// The files and folders
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The program to run for each file, and its arguments
    #[arg(required = true, last = true, value_name = "COMMAND")]
    command: Vec<OsString>,
    #[command(flatten)]
    filters: Filters,
}

pub(super) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let listing = Listing::new(&arguments.paths, &arguments.filters)?;
    interrupt::clear_up_first().map_err(uncil_io::Error::from)?;
    let (mut edited, mut unchanged, mut binary, mut left) = (0, 0, 0, listing.failures);
    let (links, verb) =
        (HardLinks::default(), if arguments.dry_run { "to edit" } else { "edited" });
    let census = Census::new(&listing, &arguments.hints);
    let census = arguments.hints.prefers(Encoding::AUTO).then_some(&census);
    if let Some(census) = census {
        census.take();
    }
    // The work goes on if standard output fails, so that `| head` does not stop it half-way.
    let mut printed = Ok(());
    for entry in listing.entries()?.take_while(|_| !interrupt::is_pending()) {
        let entry = entry?;
        let path = Shown(&entry.path);
        match edit(&entry, arguments, census, &links) {
            Ok(true) => {
                edited += 1;
                printed = printed.and_then(|()| console::print_line(&format!("{path}: {verb}")));
            }
            Ok(false) => unchanged += 1,
            Err(error) if error.is_binary() && !entry.kind.is_named() => binary += 1,
            Err(error) => {
                left += 1;
                console::notify(&format!("{path}: {}", explain(&error)));
            }
        }
    }
    report_broken_links(links).map_err(uncil_io::Error::from)?;
    let mut summary = format!("{edited} {verb}, {unchanged} unchanged");
    for (count, what) in [(binary, "binary"), (left, "left")].into_iter().filter(|it| it.0 > 0) {
        summary += &format!(", {count} {what}");
    }
    let printed = printed.and_then(|()| console::print_line(&summary));
    if left > 0 { Err(Failure::Reported) } else { Ok(printed?) }
}

/// Edits one file, and returns whether it changed or, in a dry run, would have.
fn edit(
    entry: &Entry,
    arguments: &Arguments,
    census: Option<&Census<'_>>,
    links: &HardLinks,
) -> Result<bool> {
    let target = match entry.kind {
        Kind::Stream => return Err(io::Error::other("is not a regular file").into()),
        Kind::Link => &entry.real,
        _ => &entry.path,
    };
    let (source, stamp) = Source::open_stamped(target)?;
    let options = arguments.options(entry, &source, census)?;
    let mut old = Vec::new();
    source.bytes().read_to_end(&mut old)?;
    let lenient = options.clone().errors(Errors::Replace);
    let text = lenient.seekable_reader(Cursor::new(&old))?.readall_text()?.unwrap_or_default();

    let text = filter(&arguments.command, &text)?;
    let Cow::Owned(bytes) = options.splice(&old, &text)? else { return Ok(false) };
    if !arguments.dry_run {
        let new = NewFile::begin(target)?;
        new.file().write_all(&bytes)?;
        new.seal(|_| true).and_then(|()| new.sync())?;
        links.commit(new, &stamp)?;
    }
    Ok(true)
}

impl Arguments {
    /// How to read and save one file.
    fn options(
        &self,
        entry: &Entry,
        source: &Source,
        census: Option<&Census<'_>>,
    ) -> Result<Options> {
        let is_named = entry.kind.is_named();
        let mut hints = Hints { is_text: self.text && is_named, ..self.hints.for_one_file() };
        let inquiry = Inquiry::new(&hints.options(self.from))?.search(NameSearch::Declarations);
        let (inquiry, input) = (inquiry.for_folder(!is_named), &mut source.buffered());
        let alone = inquiry.detect(input)?;
        let found =
            census.map_or_else(|| alone.clone(), |census| census.judge(&entry.real, &alone));
        let (survey, _) = inquiry.survey_detected(input, &found)?;
        let is_in_doubt = !survey.alternatives().is_empty();
        let encoding = match survey.certainty() {
            Certainty::Undecided if self.from.is_ascii_compatible() => self.from,
            // Where the encoding is not settled, stay with `auto`. Unlike a named encoding, it
            // heeds what the file declares, and refuses to save new text whose bytes would be in
            // doubt.
            Certainty::Undecided => Encoding::AUTO,
            Certainty::Guess if found != alone && !is_in_doubt => survey.encoding(),
            Certainty::Guess if !(is_in_doubt && self.accept_guess) => Encoding::AUTO,
            _ => survey.encoding(),
        };
        if survey.certainty() == Certainty::Guess && !is_in_doubt {
            hints.prefer.insert(0, survey.encoding());
        }
        let errors = self.errors.policies(None).output;
        Ok(hints.options(encoding).newline(Newline::Native).errors(errors))
    }
}

/// What `command` prints when it is given `text`.
fn filter(command: &[OsString], text: &str) -> io::Result<String> {
    let (program, arguments) = command.split_first().ok_or(io::ErrorKind::InvalidInput)?;
    let complain = |what: String| io::Error::other(format!("{} {what}", Shown(program.as_ref())));
    let mut command = Command::new(program);
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().map_err(|error| complain(format!("cannot be run: {error}")))?;
    let input = child.stdin.take();
    let output = thread::scope(|scope| {
        // A failed write is ignored: a command need not read all of its input, and its exit status
        // tells whether it worked.
        let write = || input.map(|mut input| input.write_all(text.as_bytes()));
        thread::Builder::new().spawn_scoped(scope, write)?;
        child.wait_with_output()
    })?;
    // After Ctrl-C, even a command that ends well may have printed only a part.
    if !output.status.success() || interrupt::is_pending() {
        return Err(complain(format!("failed ({})", output.status)));
    }
    String::from_utf8(output.stdout).map_err(|_| complain("printed text that is not UTF-8".into()))
}

fn explain(error: &uncil_io::Error) -> String {
    match error.fault() {
        Some(Fault::Binary) => "looks binary; if it is text, use --text".into(),
        Some(Fault::Doubt { choices, .. }) => format!(
            "may be {}, and the new text is not ASCII; choose one with --from or --prefer",
            wording::list(choices, " or ")
        ),
        Some(fault @ Fault::Unwritable { .. }) => {
            format!("{fault}; use --errors translit, escape or charref")
        }
        _ => wording::reason(error),
    }
}
