//! `uio check`.

use std::borrow::Cow;
use std::path::PathBuf;

use uncil_io::lines::LineCounter;
use uncil_io::{Encoding, Errors};

use super::convert::{Arguments, HiddenFiles, Outcome, Planner, binary_notice, wrong_line_end};
use super::input;
use crate::console::{self, Escaped, Shown};
use crate::failure::Failure;
use crate::text::{Diagnosis, FromFlag, Inquiry, Method, Search, Source};
use crate::tree::{Entry, Kind, Listing, STDIN, Workers};

enum Finding {
    Sound,
    Binary,
    /// The line and the reason.
    Fault((u64, String)),
    Failed(Failure),
}

pub(super) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let listing = Listing::with_hidden(&arguments.paths, &arguments.filters)?;
    let planner = Planner::new(arguments, Search::Declarations);
    let (mut has_failed, mut hidden) = (listing.failures > 0, HiddenFiles::default());
    let check = |entry: Result<Entry, Failure>| match entry {
        Ok(entry) => {
            let finding = examine(&entry, arguments, &planner).unwrap_or_else(Finding::Failed);
            (entry.path, entry.kind, finding)
        }
        Err(failure) => (PathBuf::new(), Kind::Found, Finding::Failed(failure)),
    };
    let printed =
        Workers::for_reading(listing.len).each(listing, check, |(path, kind, finding)| {
            match finding {
                Finding::Binary if kind.is_named() => {
                    console::notify(&binary_notice(&path, arguments))
                }
                Finding::Sound | Finding::Binary => {}
                _ if kind == Kind::Hidden => hidden.add(path),
                Finding::Fault((line, reason)) => {
                    has_failed = true;
                    console::print_line(&format!("{}:{line}: {}", Shown(&path), Escaped(&reason)))?;
                }
                Finding::Failed(failure) => {
                    has_failed = true;
                    failure.report();
                }
            }
            Ok(())
        });
    // A fault is a fault even if nobody reads of it.
    let printed = printed.and_then(|()| uncil_io::stdout().lock().flush());
    printed.unwrap_or_else(|error| Failure::from(error).report());
    hidden.notice("fail").inspect(|notice| console::notify(notice));
    if has_failed { Err(Failure::Reported) } else { Ok(()) }
}

fn examine(
    entry: &Entry,
    arguments: &Arguments,
    planner: &Planner<'_>,
) -> Result<Finding, Failure> {
    let Entry { path, kind, .. } = entry;
    if *kind == Kind::Stream && path.as_os_str() != STDIN {
        return Err(Failure::about(path, "is not a regular file; to check a stream, use -"));
    }
    let source = input::source(path, *kind).map_err(|error| Failure::of_path(path, error))?;
    if arguments.has_target() {
        return Ok(match planner.foresee(entry, &source) {
            Outcome::Converted(conversion) => Finding::Fault(conversion.first_fault),
            Outcome::Left(refusal) => match refusal.fault {
                Some(fault) => Finding::Fault(fault),
                None => Finding::Failed(Failure::about(path, refusal.message)),
            },
            Outcome::Binary => Finding::Binary,
            _ => Finding::Sound,
        });
    }
    if passes_at_a_glance(&source, arguments) {
        return Ok(Finding::Sound);
    }
    let (from, fallback, is_named) = (arguments.from, arguments.fallback, kind.is_named());
    let method = Method { hints: arguments.hints_for(is_named), ..Method::default() };
    let diagnosis = Diagnosis::of(&source, &Inquiry { from, fallback, to: None, is_named, method });
    Ok(match diagnosis.map_err(|error| Failure::of_path(path, error))? {
        Some(diagnosis) => {
            first_fault(&diagnosis, arguments).map_or(Finding::Sound, Finding::Fault)
        }
        None => Finding::Sound,
    })
}

/// Most files are small and are sound UTF-8, which takes much less than a diagnosis to show.
fn passes_at_a_glance(source: &Source, arguments: &Arguments) -> bool {
    let takes_utf8 = [Encoding::AUTO, Encoding::UTF8].contains(&arguments.from);
    let Some(bytes) = source.whole().filter(|_| takes_utf8) else { return false };
    // The first test spares a legacy file a guess. The second fails bytes that only happen to be
    // UTF-8.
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
fn first_fault(diagnosis: &Diagnosis, arguments: &Arguments) -> Option<(u64, String)> {
    let Diagnosis { survey, from_flag, .. } = diagnosis;
    let other_encoding =
        (*from_flag == FromFlag::Overruled && arguments.fallback.is_none()).then(|| {
            let bom = if survey.has_bom { " with a BOM" } else { "" };
            (survey.telling_line(), format!("is {}{bom}, not {}", survey.name(), arguments.from))
        });
    let damage = survey.fault.as_ref().map(|fault| (fault.line, fault.reason.clone()));
    let line_end = arguments.newline.and_then(|wanted| wrong_line_end(survey, wanted));
    [other_encoding, damage, line_end].into_iter().flatten().min_by_key(|fault| fault.0)
}
