//! `uio detect`: prints the encoding of each file, as a line of text or of JSON.

use std::fmt::Write;
use std::io::BufRead;
use std::path::{Path, PathBuf};

use clap::Args;
use uncil_io::{Certainty, Detection, Encoding, Fault, Result, Survey, Surveyor};

use crate::census::Census;
use crate::console::{self, Shown};
use crate::failure::Failure;
use crate::hints::{Hints, TreeHints};
use crate::source::{self, Source};
use crate::tree::{Filters, Listing, STDIN, Workers};
use crate::wording;

#[derive(Args)]
#[command(after_help = "Examples:
  uio detect *.csv           the encoding of each file
  uio detect --json src      with its BOM, line ends and alternatives, for a whole folder")]
pub(crate) struct Arguments {
    /// Print a JSON object for each file: path, encoding, bom, newline, certainty, alternatives
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    hints: TreeHints,
    /// The files and folders; - is standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    filters: Filters,
}

type Paths = Box<dyn Iterator<Item = Result<PathBuf, Failure>> + Send>;

pub(super) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let mut has_failed = false;
    let is_one_tree = arguments.hints.prefers(Encoding::AUTO);
    let tree =
        is_one_tree.then(|| Listing::new(&arguments.paths, &arguments.filters)).transpose()?;
    let census = tree.as_ref().map(|tree| Census::new(tree, &arguments.hints));
    let judge = Judge { hints: arguments.hints.for_one_file(), census };
    // Other commands sort all their files, but this one keeps the order of its arguments. So each
    // turn takes either one folder or a run of files.
    let is_folder = |path: &PathBuf| path.as_os_str() != STDIN && path.is_dir();
    let mut rest = &arguments.paths[..];
    while !rest.is_empty() {
        let files = rest.iter().take_while(|path| !is_folder(path)).count();
        let paths = rest.split_off(..files.max(1)).unwrap_or_default();
        let (len, entries): (_, Paths) = if files == 0 {
            let listing = Listing::new(paths, &arguments.filters)?;
            has_failed |= listing.failures > 0;
            (listing.len, Box::new(listing.entries()?.map(|entry| Ok(entry?.path))))
        } else {
            (files, Box::new(Vec::from(paths).into_iter().map(Ok)))
        };
        let describe = |path: Result<PathBuf, Failure>| {
            let path = path?;
            let line = if arguments.json { as_json } else { as_text };
            line(&path, &judge).map_err(|error| Failure::of_path(&path, error))
        };
        Workers::for_reading(len).each(entries, describe, |line| match line {
            Ok(line) => console::print_line(&line),
            Err(failure) => {
                failure.report();
                has_failed = true;
                Ok(())
            }
        })?;
    }
    if has_failed { Err(Failure::Reported) } else { Ok(()) }
}

struct Judge<'a> {
    hints: Hints,
    /// The other files as evidence, which is used only with `--prefer auto`.
    census: Option<Census<'a>>,
}

impl Judge<'_> {
    fn detect(&self, path: &Path, source: &Source) -> Result<Detection> {
        let alone = source.detect(&self.hints)?;
        match &self.census {
            Some(census) if !source::is_stream(path)? => {
                Ok(census.judge(&path.canonicalize()?, &alone))
            }
            _ => Ok(alone),
        }
    }
}

fn as_text(path: &Path, judge: &Judge<'_>) -> Result<String> {
    let found = if source::is_stream(path)? {
        sample_stream(path, &judge.hints)
    } else {
        whole(path, judge)
    };
    let name = match found {
        Ok((encoding, Certainty::Guess)) => format!("{encoding} (guess)"),
        Ok((encoding, _)) => encoding.to_string(),
        Err(error) if error.is_binary() => "binary".into(),
        Err(error) => return Err(error),
    };
    Ok(format!("{}: {name}", Shown(path)))
}

/// The encoding of a regular file, and how certain it is, from all of its bytes.
fn whole(path: &Path, judge: &Judge<'_>) -> Result<(Encoding, Certainty)> {
    let found = judge.detect(path, &Source::open(path)?)?;
    let encoding = found.encoding().ok_or_else(|| found.fault().cloned().unwrap_or(Fault::Binary));
    Ok((encoding?, found.certainty()))
}

/// A stream may never end, so it is read only until `auto` has decided.
fn sample_stream(path: &Path, hints: &Hints) -> Result<(Encoding, Certainty)> {
    let (input, mut decoder) = (source::open_once(path)?, hints.options(Encoding::AUTO).decoder()?);
    let mut input = input.lock();
    let mut input = input.raw();
    loop {
        let result = match input.fill_buf()? {
            [] => decoder.finish(&mut String::new()).map(|()| 0),
            piece => decoder.push(piece, &mut String::new()).map(|()| piece.len()),
        };
        match (decoder.certainty(), result) {
            (_, Err(error)) if error.is_binary() => return Err(error),
            (Certainty::Undecided, Err(error)) => return Err(error),
            (Certainty::Undecided, Ok(0)) => return Ok(("ascii".parse()?, Certainty::Undecided)),
            (Certainty::Undecided, Ok(len)) => input.consume(len),
            (certainty, _) => return Ok((decoder.encoding(), certainty)),
        }
    }
}

/// The JSON object for one file. Even a stream is read to its end, since the object tells the line
/// ends of the whole text.
fn as_json(path: &Path, judge: &Judge<'_>) -> Result<String> {
    let source = source::open_any(path)?;
    let found = judge.detect(path, &source)?;
    let survey = match found.fault() {
        Some(Fault::Binary) => None,
        Some(fault) => return Err(fault.clone().into()),
        None => {
            let decoder = judge.hints.options(Encoding::AUTO).decoder()?.detected(&found);
            Some(Surveyor::new(decoder).most_findings(1).survey(source.buffered())?)
        }
    };
    let survey = survey.as_ref();
    let alternatives = survey.iter().flat_map(|survey| survey.alternatives());
    Ok(format!(
        r#"{{"path":{},"encoding":"{}","bom":{},"newline":{},"certainty":"{}","alternatives":[{}]}}"#,
        quote(&path.to_string_lossy()),
        survey.map_or("binary", |survey| survey.encoding().name()),
        survey.is_some_and(Survey::bom),
        survey.and_then(wording::line_end_style).map_or("null".into(), |style| quote(&style)),
        survey.map_or(Certainty::Certain, Survey::certainty).name(),
        alternatives.map(|other| quote(other.name())).collect::<Vec<_>>().join(","),
    ))
}

/// `text` as a JSON string. Every character that could steer a terminal is escaped, which is more
/// than JSON demands.
fn quote(text: &str) -> String {
    let mut quoted = String::from('"');
    for character in text.chars() {
        let _ = match character {
            '"' | '\\' => write!(quoted, "\\{character}"),
            _ if console::steers_terminal(character) => {
                write!(quoted, "\\u{:04x}", u32::from(character))
            }
            _ => quoted.write_char(character),
        };
    }
    quoted + "\""
}
