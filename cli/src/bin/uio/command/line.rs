//! The command line, and the commands that only describe the program: `encodings`, `completions`
//! and `man`.

use std::ffi::OsString;
use std::io;
use std::path::Path;

use clap::error::ErrorKind;
use clap::{ArgGroup, CommandFactory, Parser};
use clap_complete::Shell;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};
use uncil_io::Encoding;

use super::{cat, check, convert, detect, edit, tail};
use crate::console::{Shown, print_line};
use crate::failure::Failure;

/// Convert and check text files, and tell which encoding they are in
#[derive(Parser)]
#[command(
    name = "uio",
    version,
    after_help = "Examples:
  uio convert -t utf8 docs               convert a folder of mixed files in place
  uio check -t utf8 --newline lf .       fail if a text file is anything else
  uio cat report.txt                     print a file as UTF-8, whatever it is in
  uio detect *.csv                       tell the encodings"
)]
pub(crate) enum Command {
    /// Convert the encoding or the line ends of files and folders, in place
    #[command(group = ArgGroup::new("change").args(["to", "newline", "editorconfig"]).required(true).multiple(true))]
    #[command(after_help = "Examples:
  uio convert -t utf8 --dry-run docs            what would change, and what is in doubt
  uio convert -t utf8 --hidden --keep-bom src   migrate a source tree
  uio convert -f cp1250 -t utf8 docs/a.txt      settle a doubt
  uio convert -t utf8 --fallback cp1252 a.txt   repair a file that is partly UTF-8
  uio convert --newline lf -g '*.csv' .         only the line ends, of some files")]
    Convert(convert::Arguments),
    /// Print the first fault of each file, and change nothing
    ///
    /// With --to or --editorconfig, a fault is whatever `uio convert` would change or leave with the
    /// same options. Otherwise each file must be readable in --from. The path - is standard input.
    #[command(after_help = "Examples:
  uio check -t utf8 --newline lf .       is every text file here UTF-8 with no BOM, and with LF?
  uio check --editorconfig .             is each as .editorconfig says?
  uio check -f utf8 .                    is each UTF-8, with a BOM or without?
  uio check archive                      is any file damaged, whatever its encoding?")]
    Check(convert::Arguments),
    /// Pass the text of each file through a command, and change no other byte
    ///
    /// The command reads the text as UTF-8, with LF for line ends and U+FFFD for bad bytes. What it
    /// prints is saved in the file's own encoding. If it fails, the file is left.
    Edit(edit::Arguments),
    /// Join files and convert their encoding and newlines
    Cat(cat::Arguments),
    /// Print the last lines of a file as UTF-8, and follow it as it grows
    Tail(tail::Arguments),
    /// Print the encoding of each file
    Detect(detect::Arguments),
    /// List the encodings and their other names
    Encodings,
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: Shell,
    },
    /// Print the man page
    Man,
}

impl Command {
    /// Parses the process's arguments, or exits. On Windows it expands wildcards, as no shell has.
    pub(crate) fn from_arguments() -> Self {
        Self::try_parse_from(wild::args_os()).unwrap_or_else(|error| explain(error).exit())
    }

    pub(crate) fn run(self) -> Result<(), Failure> {
        let printed = match self {
            Self::Convert(arguments) => return convert::run(&arguments),
            Self::Check(arguments) => return check::run(&arguments),
            Self::Cat(arguments) if arguments.list => Encoding::all().try_for_each(print_names),
            Self::Cat(arguments) => return cat::run(&arguments),
            Self::Edit(arguments) => return edit::run(&arguments),
            Self::Tail(arguments) => return tail::run(&arguments),
            Self::Detect(arguments) => return detect::run(&arguments),
            Self::Encodings => Encoding::all().try_for_each(print_names),
            Self::Completions { shell } => print_completions(shell),
            Self::Man => print_manual(Self::command()),
        };
        Ok(printed?)
    }
}

/// Makes a usage error safe to print. If the arguments look like those of `iconv`, it suggests `uio
/// cat` instead.
fn explain(error: clap::Error) -> clap::Error {
    // clap's message quotes the argument, which may be a file's name with control characters. So
    // parse again with escaped arguments, and use that message.
    let shown = |argument: OsString| Shown(argument.as_ref()).to_string();
    let arguments: Vec<_> = wild::args_os().map(shown).collect();
    let error = Command::try_parse_from(&arguments).err().unwrap_or(error);
    let Some(first) = arguments.get(1) else { return error };
    let is_for_cat = match error.kind() {
        ErrorKind::UnknownArgument => first.starts_with('-'),
        ErrorKind::InvalidSubcommand => Path::new(first).is_file(),
        _ => false,
    };
    if !is_for_cat {
        return error;
    }
    let message = format!(
        "a command must come before '{first}'\n\n  tip: 'uio cat {first} ...' prints converted text, \
         as iconv does; 'uio convert' changes files in place"
    );
    Command::command().error(error.kind(), message)
}

fn print_names(encoding: Encoding) -> uncil_io::Result<()> {
    let aliases: Vec<_> = encoding.aliases().collect();
    print_line(format!("{encoding:15} {}", aliases.join(" ")).trim_end())
}

fn print_completions(shell: Shell) -> uncil_io::Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Command::command(), "uio", &mut script);
    print_line(String::from_utf8_lossy(&script).trim_end())
}

const EXIT_STATUS: &str =
    "0 for success, 1 for a failure, a fault or a file that was left, 2 for a mistake in usage.";

type Section = fn(&Man, &mut dyn io::Write) -> io::Result<()>;

/// Prints one man page for all the commands, where `clap_mangen` would make one for each.
fn print_manual(uio: clap::Command) -> uncil_io::Result<()> {
    let mut uio = uio.disable_help_subcommand(true);
    uio.build();
    let start: [Section; 3] =
        [Man::render_title, Man::render_name_section, Man::render_synopsis_section];
    let mut page = render(&uio, &start)? + &examples(&uio);
    for command in uio.get_subcommands() {
        let about = command.get_about().map(ToString::to_string).unwrap_or_default();
        let title = format!("UIO {}", command.get_name().to_uppercase());
        page += &Roff::new().control("SH", [&*title]).text([roman(about + ".")]).to_roff();
        let body = render(command, &[Man::render_synopsis_section, Man::render_options_section])?;
        page += &(body + &examples(command)).replace("\n.SH ", "\n.SS ");
    }
    page += &Roff::new().control("SH", ["EXIT STATUS"]).text([roman(EXIT_STATUS)]).to_roff();
    print_line(page.trim_end())
}

fn render(command: &clap::Command, sections: &[Section]) -> io::Result<String> {
    let (man, mut page) = (Man::new(command.clone()), Vec::new());
    sections.iter().try_for_each(|section| section(&man, &mut page))?;
    Ok(String::from_utf8_lossy(&page).into())
}

/// The lines under the heading of the examples in `--help`, kept as they are laid out.
fn examples(command: &clap::Command) -> String {
    let Some(help) = command.get_after_help() else { return String::new() };
    let mut roff = Roff::new();
    roff.control("SH", ["EXAMPLES"]).control("nf", []);
    for line in help.to_string().lines().skip(1) {
        roff.text([roman(line.trim())]);
    }
    roff.control("fi", []).render()
}
