//! The encoding and the line ends that `.editorconfig` files ask for.

use std::io;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use ec4rs::{ConfigParser, Section};
use uncil_io::{Encoding, Newline};

use super::rule_files::{PerFolder, read_rules};
use crate::console::{self, Shown};

const NAME: &str = ".editorconfig";

#[derive(Default)]
pub(crate) struct EditorConfigs {
    configs: PerFolder<Config>,
    /// The unknown values of `end_of_line` that have been warned of, so that each gets one warning.
    unknown_line_ends: Mutex<Vec<String>>,
}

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
            let config = self.configs.get(folder, load)?;
            let inside = file.strip_prefix(folder).unwrap_or(file);
            for section in config.sections.iter().rev().filter(|it| it.applies_to(inside)) {
                charset = charset.or_else(|| value(section, "charset"));
                end_of_line = end_of_line.or_else(|| value(section, "end_of_line"));
            }
            if config.is_root {
                break;
            }
        }
        // `.editorconfig` itself is exempt from `charset`. In UTF-16, say, it could no longer be
        // read.
        let charset = charset.filter(|name| is_set(name) && !file.ends_with(NAME));
        let unknown = |name| io::Error::other(format!("{NAME} has the unknown charset '{name}'"));
        let to = charset.map(|name| encoding(&name).ok_or_else(|| unknown(name))).transpose()?;
        Ok((to, end_of_line.and_then(|name| self.newline(name))))
    }

    /// Parses a value of `end_of_line`. An unknown one, such as `native`, is ignored as the
    /// specification asks, but with a warning.
    fn newline(&self, name: String) -> Option<Newline> {
        if ["lf", "crlf", "cr"].contains(&&*name) {
            return name.parse().ok();
        }
        let mut warned = self.unknown_line_ends.lock().unwrap_or_else(PoisonError::into_inner);
        if is_set(&name) && !warned.contains(&name) {
            console::notify(&format!(
                "{NAME} has the unknown end_of_line '{name}', which is ignored"
            ));
            warned.push(name);
        }
        None
    }
}

fn load(folder: &Path) -> io::Result<Config> {
    let file = folder.join(NAME);
    let bytes = read_rules(&file)?;
    // Bad bytes are no error: until the project has been converted, the comments in this file may
    // be in its old encoding.
    let text = String::from_utf8_lossy(&bytes);
    let invalid = |error| io::Error::other(format!("cannot read {}: {error}", Shown(&file)));
    let parser =
        ConfigParser::new(text.trim_start_matches('\u{FEFF}').as_bytes()).map_err(invalid)?;
    let is_root = parser.is_root;
    Ok(Config { is_root, sections: parser.collect::<Result<_, _>>().map_err(invalid)? })
}

/// The value of `key` in `section`, in lower case. An empty value counts, and so overrides those of
/// earlier sections and outer files.
fn value(section: &Section, key: &str) -> Option<String> {
    let (_, value) = section.props().iter().find(|(name, _)| name.eq_ignore_ascii_case(key))?;
    Some(value.into_option().unwrap_or_default().to_lowercase())
}

fn is_set(value: &str) -> bool {
    !matches!(value, "" | "unset")
}

fn encoding(charset: &str) -> Option<Encoding> {
    // Without a BOM, most programs would not recognise UTF-16.
    let bom = if ["utf-16le", "utf-16be"].contains(&charset) { "-bom" } else { "" };
    format!("{charset}{bom}").parse().ok().filter(|&found| found != Encoding::AUTO)
}
