//! `uio detect`.

use std::io::BufRead;
use std::path::{Path, PathBuf};

use uncil_io::{Certainty, Errors, Newline};

use crate::failure::Failure;
use crate::{input, print_line};

pub(crate) fn run(files: &[PathBuf]) -> Result<(), Failure> {
    let mut result = Ok(());
    for path in files {
        match describe(path) {
            Ok(encoding) => print_line(&format!("{}: {encoding}", path.display()))?,
            Err(error) => {
                Failure::from(error).report();
                result = Err(Failure::Reported);
            }
        }
    }
    result
}

/// Reads until `auto` has decided, or to the end.
fn describe(path: &Path) -> uncil_io::Result<String> {
    let input = input::open(path, "auto".parse()?)?;
    let mut file = input.lock();
    file.seterrors(Errors::Replace);
    file.setnewline(Newline::Keep);
    loop {
        let len = file.utf8().fill_buf()?.len();
        match file.certainty() {
            Certainty::Undecided if len > 0 => file.utf8().consume(len),
            Certainty::Undecided => return Ok("ascii".into()),
            Certainty::Guess => return Ok(format!("{} (guess)", file.getencoding())),
            _ => return Ok(file.getencoding().into()),
        }
    }
}
