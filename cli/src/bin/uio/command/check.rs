//! `uio check`.

use std::borrow::Cow;
use std::path::PathBuf;

use clap::Args;
use uncil_io::lines::LineCounter;
use uncil_io::{Encoding, Errors, Newline};

use super::{flags, input};
use crate::console::{self, Escaped, Shown};
use crate::failure::Failure;
use crate::text::{Diagnosis, FromFlag, Source};
use crate::tree::{Entry, Filters, Kind, Listing, STDIN, Workers};

#[derive(Args)]
#[command(after_help = "Examples:
  uio check -f utf8 --newline lf .       is every text file here UTF-8, with LF?
  uio check archive                      is any file damaged, whatever its encoding?")]
pub(crate) struct Arguments {
    /// The encoding that the files must be in; with auto, any in which they can be read
    #[arg(short, long, value_name = "ENC", default_value = "auto", value_parser = flags::source_encoding)]
    from: Encoding,
    /// How their lines must end
    #[arg(long, value_parser = flags::newline())]
    newline: Option<Newline>,
    /// The files and folders; - is standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    filters: Filters,
}

pub(super) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let listing = Listing::new(&arguments.paths, &arguments.filters)?;
    let mut has_failed = listing.failures > 0;
    let check = |entry: Result<Entry, Failure>| {
        let Entry { path, kind } = entry?;
        if kind == Kind::Stream && path.as_os_str() != STDIN {
            return Err(Failure::about(&path, "is not a regular file; to check a stream, use -"));
        }
        let source = input::source(&path, kind).map_err(|error| Failure::of_path(&path, error))?;
        if passes_at_a_glance(&source, arguments) {
            return Ok(None);
        }
        let diagnosis = Diagnosis::of(&source, arguments.from, None);
        let diagnosis = diagnosis.map_err(|error| Failure::of_path(&path, error))?;
        let fault = diagnosis.and_then(|diagnosis| first_fault(&diagnosis, arguments));
        Ok(fault.map(|(line, reason)| format!("{}:{line}: {}", Shown(&path), Escaped(&reason))))
    };
    let printed = Workers::for_reading(listing.len).each(listing, check, |found| {
        has_failed |= !matches!(found, Ok(None));
        match found {
            Ok(fault) => fault.map_or(Ok(()), |fault| console::print_line(&fault)),
            Err(failure) => {
                failure.report();
                Ok(())
            }
        }
    });
    // A fault is a fault even if nobody reads of it.
    printed.unwrap_or_else(|error| Failure::from(error).report());
    if has_failed { Err(Failure::Reported) } else { Ok(()) }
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
    let Diagnosis { survey, from_flag } = diagnosis;
    let other_encoding = (*from_flag == FromFlag::Overruled).then(|| {
        let bom = if survey.has_bom { " with a BOM" } else { "" };
        (survey.telling_line(), format!("is {}{bom}, not {}", survey.name(), arguments.from))
    });
    let damage = survey.fault.as_ref().map(|fault| (fault.line, fault.reason.clone()));
    let line_end = arguments.newline.and_then(|wanted| {
        let (line, found) = survey.line_ends.first_unlike(wanted)?;
        Some((line, format!("the line ends in {found}, not {}", wanted.to_string().to_uppercase())))
    });
    [other_encoding, damage, line_end].into_iter().flatten().min_by_key(|fault| fault.0)
}
