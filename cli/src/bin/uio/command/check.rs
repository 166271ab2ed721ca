//! `uio check`: prints the first fault of each file, and changes nothing.

use std::borrow::Cow;
use std::path::PathBuf;

use uncil_io::lines::LineCounter;
use uncil_io::{Encoding, Errors, NameSearch, Ruling, Survey};

use super::convert::{Arguments, HiddenFiles, Outcome, Planner, binary_notice};
use crate::console::{self, Escaped, Shown};
use crate::failure::Failure;
use crate::source::{self, Source};
use crate::tree::{Entry, Kind, Listing, STDIN, Workers};
use crate::wording::{self, Complaint};

enum Verdict {
    Sound,
    Binary,
    /// The line and the reason.
    Fault((u64, String)),
    Failed(Failure),
}

pub(super) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let listing = Listing::with_hidden(&arguments.paths, &arguments.filters)?;
    let planner = Planner::new(arguments, &listing, NameSearch::Declarations);
    let (mut has_failed, mut hidden) = (listing.failures > 0, HiddenFiles::default());
    let check = |entry: Result<Entry, Failure>| match entry {
        Ok(entry) => {
            let verdict = examine(&entry, arguments, &planner).unwrap_or_else(Verdict::Failed);
            (entry.path, entry.kind, verdict)
        }
        Err(failure) => (PathBuf::new(), Kind::Found, Verdict::Failed(failure)),
    };
    let printed = Workers::for_reading(listing.len).each(
        listing.entries()?,
        check,
        |(path, kind, verdict)| {
            match verdict {
                Verdict::Binary if kind.is_named() => {
                    console::notify(&binary_notice(&path, arguments))
                }
                Verdict::Sound | Verdict::Binary => {}
                _ if kind == Kind::Hidden => hidden.add(path),
                Verdict::Fault((line, reason)) => {
                    has_failed = true;
                    console::print_line(&format!("{}:{line}: {}", Shown(&path), Escaped(&reason)))?;
                }
                Verdict::Failed(failure) => {
                    has_failed = true;
                    failure.report();
                }
            }
            Ok(())
        },
    );
    // A closed pipe must not turn the faults that were found into success, so an error in printing
    // is not returned.
    let printed = printed.and_then(|()| uncil_io::stdout().lock().flush());
    printed.unwrap_or_else(|error| Failure::from(error).report());
    hidden.notice("fail").inspect(|notice| console::notify(notice));
    if has_failed { Err(Failure::Reported) } else { Ok(()) }
}

fn examine(
    entry: &Entry,
    arguments: &Arguments,
    planner: &Planner<'_>,
) -> Result<Verdict, Failure> {
    let Entry { path, kind, .. } = entry;
    if *kind == Kind::Stream && path.as_os_str() != STDIN {
        return Err(Failure::about(path, "is not a regular file; to check a stream, use -"));
    }
    let source = source::open_listed(path, *kind).map_err(|error| Failure::of_path(path, error))?;
    if arguments.has_target() {
        return Ok(match planner.foresee(entry, &source) {
            Outcome::Converted(conversion) => Verdict::Fault(conversion.first_fault),
            Outcome::Left(refusal) => match refusal.fault {
                Some(fault) => Verdict::Fault(fault),
                None => Verdict::Failed(Failure::about(path, refusal.message)),
            },
            Outcome::Binary => Verdict::Binary,
            _ => Verdict::Sound,
        });
    }
    if passes_at_a_glance(&source, arguments) {
        return Ok(Verdict::Sound);
    }
    let inquiry = arguments.inquiry(kind.is_named(), None)?;
    Ok(match inquiry.survey(&mut source.buffered()) {
        Ok((survey, ruling)) => {
            first_fault(&survey, ruling, arguments).map_or(Verdict::Sound, Verdict::Fault)
        }
        Err(error) if error.is_binary() => Verdict::Sound,
        Err(error) => return Err(Failure::of_path(path, error)),
    })
}

/// Whether the file is small, valid UTF-8 with the right line ends. Most files are, and this shows
/// it much more cheaply than a survey. `false` only means that a survey is needed.
fn passes_at_a_glance(source: &Source, arguments: &Arguments) -> bool {
    let takes_utf8 = [Encoding::AUTO, Encoding::UTF8].contains(&arguments.from);
    let Some(bytes) = source.whole().filter(|_| takes_utf8) else { return false };
    // Trying UTF-8 first rejects a legacy file without the cost of guessing its encoding. Trying
    // `auto` then rejects a file in another encoding whose bytes happen to be valid UTF-8.
    let is_as_it_stands =
        |encoding: Encoding| matches!(encoding.decode(bytes, Errors::Strict), Ok(Cow::Borrowed(_)));
    [Encoding::UTF8, Encoding::AUTO].into_iter().all(is_as_it_stands)
        && arguments.newline.is_none_or(|wanted| {
            let mut line_ends = LineCounter::new(Encoding::UTF8);
            line_ends.push(bytes);
            line_ends.first_unlike(wanted).is_none()
        })
}

/// The line of the first fault, and the reason.
fn first_fault(survey: &Survey, ruling: Ruling, arguments: &Arguments) -> Option<(u64, String)> {
    let other_encoding = (ruling == Ruling::Overruled && arguments.fallback.is_none()).then(|| {
        let reason = format!("is {}, not {}", wording::form(survey), arguments.from);
        (wording::telling_line(survey), reason)
    });
    let damage = Complaint::first_of(survey).map(|it| (it.line, it.reason()));
    let line_end = arguments.newline.and_then(|wanted| wording::wrong_line_end(survey, wanted));
    [other_encoding, damage, line_end].into_iter().flatten().min_by_key(|fault| fault.0)
}
