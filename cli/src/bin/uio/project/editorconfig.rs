//! The encoding and the line ends that `.editorconfig` files ask for.

use std::io;
use std::path::Path;

use ec4rs::{ConfigParser, Section};
use uncil_io::{Encoding, Newline};

use super::per_folder::{PerFolder, read_rules};
use crate::console::Shown;

const NAME: &str = ".editorconfig";

#[derive(Default)]
pub(crate) struct EditorConfigs(PerFolder<Config>);

struct Config {
    is_root: bool,
    sections: Vec<Section>,
}

impl EditorConfigs {
    /// The `charset` and the `end_of_line` for `file`, whose path is canonical.
    pub(crate) fn of(&self, file: &Path) -> io::Result<(Option<Encoding>, Option<Newline>)> {
        let (mut charset, mut end_of_line) = (None, None);
        // The nearest file wins, and in it the last section.
        for folder in file.ancestors().skip(1) {
            let config = self.0.get(folder, load)?;
            let inside = file.strip_prefix(folder).unwrap_or(file);
            for section in config.sections.iter().rev().filter(|it| it.applies_to(inside)) {
                let value =
                    |key| section.props().get_raw_for_key(key).into_option().map(str::to_lowercase);
                charset = charset.or_else(|| value("charset"));
                end_of_line = end_of_line.or_else(|| value("end_of_line"));
            }
            if config.is_root {
                break;
            }
        }
        // Whatever it says of other files, it must itself stay readable.
        let charset = charset.filter(|_| !file.ends_with(NAME));
        Ok((parse("charset", charset, encoding)?, parse("end_of_line", end_of_line, newline)?))
    }
}

fn load(folder: &Path) -> io::Result<Config> {
    let file = folder.join(NAME);
    let bytes = read_rules(&file)?;
    // Before a migration, its comments may be in the project's old encoding.
    let text = String::from_utf8_lossy(&bytes);
    let invalid = |error| io::Error::other(format!("cannot read {}: {error}", Shown(&file)));
    let parser = ConfigParser::new(text.as_bytes()).map_err(invalid)?;
    let is_root = parser.is_root;
    Ok(Config { is_root, sections: parser.collect::<Result<_, _>>().map_err(invalid)? })
}

fn parse<T>(
    key: &str,
    value: Option<String>,
    meaning: fn(&str) -> Option<T>,
) -> io::Result<Option<T>> {
    let unknown = |value| io::Error::other(format!("{NAME} has the unknown {key} '{value}'"));
    let value = value.filter(|value| value != "unset");
    value.map(|value| meaning(&value).ok_or_else(|| unknown(value))).transpose()
}

fn encoding(charset: &str) -> Option<Encoding> {
    // Without a BOM, most programs would not recognise UTF-16.
    let bom = if ["utf-16le", "utf-16be"].contains(&charset) { "-bom" } else { "" };
    format!("{charset}{bom}").parse().ok().filter(|&found| found != Encoding::AUTO)
}

fn newline(end_of_line: &str) -> Option<Newline> {
    ["lf", "crlf", "cr"].contains(&end_of_line).then(|| end_of_line.parse().ok())?
}
