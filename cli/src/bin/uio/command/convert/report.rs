//! What `uio convert` tells of each file, and of the whole.
//!
//! Each conversion is printed at once. Whatever the user must act on is kept for the end, so that
//! thousands of conversions cannot bury it: first the lines to edit, then the files that were left,
//! then advice.

use std::cmp::Reverse;
use std::io::{self, BufRead, BufReader, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

use tempfile::SpooledTempFile;
use uncil_io::Encoding;

use super::arguments::Arguments;
use super::declarations::family;
use super::outcome::{Outcome, Remarks};
use crate::console::{self, Shown};
use crate::failure::Failure;
use crate::tree::{Kind, STDIN};

/// A file, by the path that the user knows, and what became of it.
pub(super) type Done = Result<(PathBuf, Kind, Outcome), Failure>;

/// The hidden files that are not as they should be.
#[derive(Default)]
pub(crate) struct HiddenFiles {
    count: usize,
    first: Option<PathBuf>,
}

impl HiddenFiles {
    pub(crate) fn add(&mut self, path: PathBuf) {
        self.count += 1;
        self.first.get_or_insert(path);
    }

    /// The notice about these files, if there are any. `fate` says what `--hidden` would do to
    /// them, such as `fail`.
    pub(crate) fn notice(&self, fate: &str) -> Option<String> {
        let first = Shown(self.first.as_ref()?);
        Some(match self.count {
            1 => format!("the hidden file {first} was passed over; with --hidden it would {fate}"),
            count => format!(
                "{count} hidden files, such as {first}, were passed over; \
                 with --hidden they would {fate}"
            ),
        })
    }
}

/// Messages that wait for the end of the report, in a temporary file if they grow many.
struct Postponed(BufWriter<SpooledTempFile>);

impl Default for Postponed {
    fn default() -> Self {
        Self(BufWriter::new(SpooledTempFile::new(1 << 20)))
    }
}

impl Postponed {
    /// Keeps `message` for later. If this fails, as on a full disk, the caller should print it at
    /// once.
    fn add(&mut self, message: &str) -> io::Result<()> {
        // NUL ends each message, since a message can have several lines but any NUL in it has been
        // escaped.
        write!(self.0, "{message}\0")
    }

    fn drain(&mut self) -> io::Result<impl Iterator<Item = io::Result<String>> + use<>> {
        let mut all = std::mem::take(self).0.into_inner()?;
        all.rewind()?;
        Ok(BufReader::new(all).split(0).map(|bytes| Ok(String::from_utf8_lossy(&bytes?).into())))
    }
}

/// The notice for a file that was named on the command line, but looks binary.
pub(crate) fn binary_notice(path: &Path, arguments: &Arguments) -> String {
    let remedy = if arguments.text { "--from ENC too" } else { "--text" };
    format!("{}: passed over, as it looks binary; if it is text, use {remedy}", Shown(path))
}

pub(super) struct Report<'a> {
    arguments: &'a Arguments,
    converted: usize,
    unchanged: usize,
    binary: usize,
    passed_over: usize,
    left: usize,
    in_doubt: usize,
    /// How many of the files in doubt `--prefer auto` would settle.
    settled_by_neighbours: usize,
    /// How many source files that are not ASCII have lost their BOM.
    needed_their_bom: usize,
    hidden: HiddenFiles,
    /// How many files were converted from each encoding, with a BOM or without.
    old_encodings: Vec<((Encoding, bool), usize)>,
    /// The lines that still name an old encoding, each stored after a family name and a space. It
    /// is printed only if the run turns out to convert from that family. A mention in a converted
    /// file has an empty family name, and is always printed.
    mentions: Postponed,
    warnings: Postponed,
    refusals: Postponed,
    /// The first error on standard output. Printing stops there but the work goes on, so that `|
    /// head` does not leave a tree half converted.
    printing_error: Option<uncil_io::Error>,
}

impl<'a> Report<'a> {
    /// `left` starts as the number of paths that could not be listed.
    pub(super) fn new(arguments: &'a Arguments, left: usize) -> Self {
        Self {
            arguments,
            converted: 0,
            unchanged: 0,
            binary: 0,
            passed_over: 0,
            left,
            in_doubt: 0,
            settled_by_neighbours: 0,
            needed_their_bom: 0,
            hidden: HiddenFiles::default(),
            old_encodings: Vec::new(),
            mentions: Postponed::default(),
            warnings: Postponed::default(),
            refusals: Postponed::default(),
            printing_error: None,
        }
    }

    pub(super) fn add(&mut self, files: Vec<Done>) {
        for file in files {
            match file {
                Ok((path, Kind::Hidden, outcome)) if outcome.is_fault() => self.hidden.add(path),
                // A hidden file, such as `.htaccess`, may name the encoding of the others.
                Ok((path, Kind::Hidden, Outcome::Unchanged(remarks))) => {
                    self.add_remarks(&path, &Remarks { notice: None, ..remarks }, false)
                }
                Ok((_, Kind::Hidden, _)) => {}
                Ok((path, kind, outcome)) => self.add_file(&path, kind, outcome),
                Err(failure) => {
                    self.left += 1;
                    self.flush();
                    failure.report();
                }
            }
        }
        self.flush();
    }

    fn add_file(&mut self, path: &Path, kind: Kind, outcome: Outcome) {
        let shown = Shown(path);
        match outcome {
            Outcome::Converted(conversion) => {
                self.converted += 1;
                self.print_line(&format!("{shown}: {}", conversion.changes));
                self.add_remarks(path, &conversion.remarks, conversion.old.is_some());
                let Some(old) = conversion.old else { return };
                match self.old_encodings.iter_mut().find(|(known, _)| *known == old) {
                    Some((_, count)) => *count += 1,
                    None => self.old_encodings.push((old, 1)),
                }
            }
            Outcome::Unchanged(remarks) => {
                self.unchanged += 1;
                self.add_remarks(path, &remarks, false);
            }
            Outcome::Binary => {
                self.binary += 1;
                if kind.is_named() {
                    self.warn(&binary_notice(path, self.arguments));
                }
            }
            Outcome::Backup => self.passed_over += 1,
            Outcome::Special if path.as_os_str() == STDIN => {
                self.left += 1;
                self.notify("to convert standard input, use `uio cat`");
            }
            Outcome::Special => {
                self.passed_over += 1;
                self.notify(&format!("{shown}: passed over, as it is not a regular file"));
            }
            Outcome::Left(refusal) => {
                self.left += 1;
                if let Some(doubt) = refusal.doubt {
                    self.in_doubt += 1;
                    self.settled_by_neighbours += usize::from(doubt.neighbours_would_settle);
                }
                let message = format!("{shown}: {}", refusal.message);
                self.refusals.add(&message).unwrap_or_else(|_| self.notify(&message));
            }
        }
    }

    fn add_remarks(&mut self, path: &Path, remarks: &Remarks, is_recoded: bool) {
        for &(line, named) in &remarks.mentions {
            let mention = format!("{}:{line}: still names {named}", Shown(path));
            let family = if is_recoded { "" } else { family(named) };
            let postponed = self.mentions.add(&format!("{family} {mention}"));
            postponed.unwrap_or_else(|_| self.print_line(&mention));
        }
        for (line, warning) in &remarks.warnings {
            self.warn(&format!("{}:{line}: {warning}", Shown(path)));
        }
        if let Some(notice) = &remarks.notice {
            self.warn(&format!("{}: {notice}", Shown(path)));
        }
        self.needed_their_bom += usize::from(remarks.needed_its_bom);
    }

    fn warn(&mut self, message: &str) {
        self.warnings.add(message).unwrap_or_else(|_| self.notify(message));
    }

    fn print_postponed(&mut self) -> io::Result<()> {
        let old = self.old_encodings.iter().map(|&((encoding, _), _)| encoding);
        // Leave out UTF-16 and UTF-32. A mention of them is far more often about a system's
        // interfaces than about files.
        let old = old.chain([self.arguments.from]).filter(|old| old.unit_len() == 1);
        let old: Vec<_> = old.map(family).chain([""]).collect();
        for line in self.mentions.drain()? {
            if let Some((_, mention)) = line?.split_once(' ').filter(|it| old.contains(&it.0)) {
                self.print_line(mention);
            }
        }
        for message in self.warnings.drain()?.chain(self.refusals.drain()?) {
            self.notify(&message?);
        }
        Ok(())
    }

    /// The encoding, if any, of more than half of the files that were converted from a legacy one.
    fn usual_encoding(&self) -> Option<Encoding> {
        let all = self.old_encodings.iter().map(|&((encoding, _), count)| (encoding, count));
        let mut legacy =
            all.filter(|&(encoding, _)| encoding.is_legacy() && encoding.name() != "ascii");
        let total: usize = legacy.clone().map(|(_, count)| count).sum();
        legacy.find(|&(_, count)| 2 * count > total).map(|(encoding, _)| encoding)
    }

    fn print_next_steps(&mut self) {
        if let Some(notice) = self.hidden.notice("be converted or left") {
            self.notify(&notice);
        }
        if self.arguments.text && self.binary > 0 {
            self.notify(
                "--text is only for the files that are named, and not for those in folders",
            );
        }
        if let count @ 1.. = self.needed_their_bom {
            let verb = if self.arguments.dry_run { "would lose" } else { "lost" };
            self.notify(&format!(
                "{count} C, C++, Pascal or PowerShell files {verb} the BOM by which tools for \
                 Windows know that they are not in a code page; --keep-bom keeps it"
            ));
        }
        let would_help = |&usual: &_| self.in_doubt > 0 && !self.arguments.hints.prefers(usual);
        if let Some(usual) = self.usual_encoding().filter(would_help) {
            let doubts = self.in_doubt;
            self.notify(&format!(
                "most files were in {usual}; to settle the {doubts} in doubt, add --prefer {usual}"
            ));
        }
        if let count @ 1.. = self.settled_by_neighbours {
            let doubts = self.in_doubt;
            self.notify(&format!(
                "to settle {count} of the {doubts} in doubt by their neighbours, add --prefer auto"
            ));
        }
    }

    pub(super) fn finish(mut self, was_interrupted: bool) -> Result<(), Failure> {
        let postponed = self.print_postponed();
        self.print_next_steps();
        self.old_encodings.sort_by_key(|&(_, count)| Reverse(count));
        if self.converted > 1 && !self.old_encodings.is_empty() {
            let counts = self.old_encodings.iter().map(|&((encoding, has_bom), count)| {
                format!("{count} from {encoding}{}", if has_bom { " with a BOM" } else { "" })
            });
            self.print_line(&counts.collect::<Vec<_>>().join(", "));
        }
        let verb = if self.arguments.dry_run { "to convert" } else { "converted" };
        let mut summary = format!("{} {verb}, {} unchanged", self.converted, self.unchanged);
        let rest =
            [(self.binary, "binary"), (self.passed_over, "passed over"), (self.left, "left")];
        for (count, what) in rest.into_iter().filter(|&(count, _)| count > 0) {
            summary += &format!(", {count} {what}");
        }
        if was_interrupted {
            summary += "; interrupted before the rest";
        } else if self.arguments.dry_run {
            summary += "; nothing was changed";
        }
        self.print_line(&summary);
        self.flush();
        postponed.map_err(uncil_io::Error::from)?;
        match self.printing_error.map(Failure::from) {
            None | Some(Failure::NobodyIsReading) if self.left > 0 => Err(Failure::Reported),
            failure => failure.map_or(Ok(()), Err),
        }
    }

    /// Writes to standard error, after what is waiting for standard output.
    fn notify(&mut self, message: &str) {
        self.flush();
        console::notify(message);
    }

    fn flush(&mut self) {
        self.print(|| uncil_io::stdout().lock().flush());
    }

    fn print_line(&mut self, line: &str) {
        self.print(|| console::print_line(line));
    }

    fn print(&mut self, print: impl FnOnce() -> uncil_io::Result<()>) {
        if self.printing_error.is_none() {
            self.printing_error = print().err();
        }
    }
}
