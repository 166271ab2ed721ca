//! git's `working-tree-encoding`, by which git converts a file to UTF-8 each time it is added.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

use ignore::gitignore::{Gitignore, GitignoreBuilder};

use super::per_folder::{PerFolder, read_rules};
use crate::os_bytes::spell;

const ATTRIBUTE: &str = "working-tree-encoding";

/// Ends a circle of macros.
const MOST_NESTED: usize = 8;

#[derive(Default)]
pub(crate) struct GitAttributes(PerFolder<Folder>);

/// In each list, a later line overrides an earlier one.
struct Folder {
    is_repository: bool,
    /// The repository's `core.ignorecase`.
    ignores_case: bool,
    /// The user's own file, and then `.gitattributes`.
    lines: Vec<Line>,
    /// `.git/info/attributes`, which overrides even the folders below.
    overrides: Vec<Line>,
}

struct Line {
    subject: Subject,
    attributes: Vec<String>,
}

enum Subject {
    Files { exact: Gitignore, any_case: Box<Gitignore> },
    Macro(String),
}

impl GitAttributes {
    /// The attribute's value for `file`, whose path is canonical.
    pub(crate) fn working_tree_encoding(&self, file: &Path) -> io::Result<Option<String>> {
        let mut folders = Vec::new();
        for path in file.ancestors().skip(1) {
            let folder = self.0.get(path, Folder::load)?;
            let is_last = folder.is_repository;
            folders.push((file.strip_prefix(path).unwrap_or(file), folder));
            if is_last {
                break;
            }
        }
        // From here on, the first line that says anything decides.
        let mut lines = Vec::new();
        for (inside, folder) in &folders {
            lines.extend(folder.lines.iter().rev().map(|line| (*inside, line)));
            lines.splice(..0, folder.overrides.iter().rev().map(|line| (*inside, line)));
        }
        let ignores_case = folders.last().is_some_and(|(_, folder)| folder.ignores_case);
        let mut matching = lines.iter().filter(|(inside, line)| line.matches(inside, ignores_case));
        Ok(matching.find_map(|(_, line)| line.value(&lines, 0)).flatten().map(Into::into))
    }
}

impl Folder {
    fn load(folder: &Path) -> io::Result<Self> {
        let is_repository = folder.join(".git").exists();
        let (mut lines, mut overrides) = (Vec::new(), Vec::new());
        if is_repository {
            let named =
                setting(folder, "path", "core.attributesFile").map(|file| folder.join(file));
            lines = named.or_else(users_file).map_or(Ok(lines), |file| parse(&file))?;
            overrides = parse(&common_folder(folder).join("info/attributes"))?;
        }
        lines.extend(parse(&folder.join(".gitattributes"))?);
        let ignores_case = is_repository
            && setting(folder, "bool", "core.ignorecase").is_some_and(|it| it == "true");
        Ok(Self { is_repository, ignores_case, lines, overrides })
    }
}

/// Only git knows all the files that its settings come from. Without it, none is set.
fn setting(repository: &Path, kind: &str, name: &str) -> Option<String> {
    let mut git = Command::new("git");
    git.current_dir(repository).args(["--git-dir=.git", "config", "--type", kind, "--get", name]);
    let output = git.output().ok().filter(|output| output.status.success())?;
    Some(String::from_utf8_lossy(&output.stdout).trim_end_matches(['\r', '\n']).into())
}

fn users_file() -> Option<PathBuf> {
    let settings = env::var_os("XDG_CONFIG_HOME").filter(|it| !it.is_empty()).map(PathBuf::from);
    Some(settings.or_else(|| Some(env::home_dir()?.join(".config")))?.join("git/attributes"))
}

/// In a submodule or a second worktree, `.git` is a file that leads to the real folder.
fn common_folder(repository: &Path) -> PathBuf {
    let follow = |folder: &Path, file: &str| {
        let line = fs::read_to_string(folder.join(file)).ok()?;
        Some(folder.join(line.trim_start_matches("gitdir:").trim()))
    };
    let own = follow(repository, ".git").unwrap_or_else(|| repository.join(".git"));
    follow(&own, "commondir").unwrap_or(own)
}

fn parse(file: &Path) -> io::Result<Vec<Line>> {
    let bytes = read_rules(file)?;
    let text = spell(bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(&bytes));
    let lines = text.lines().map(str::trim).filter(|line| !line.starts_with(['#', '!']));
    Ok(lines.filter_map(Line::parse).collect())
}

impl Line {
    fn parse(line: &str) -> Option<Self> {
        let (subject, attributes) = match line.strip_prefix('"') {
            Some(quoted) => quoted.split_once('"')?,
            None => line.split_once([' ', '\t'])?,
        };
        let subject = match subject.strip_prefix("[attr]") {
            Some(name) => Subject::Macro(name.into()),
            None => {
                let pattern = |ignores_case| {
                    let mut pattern = GitignoreBuilder::new("");
                    pattern
                        .case_insensitive(ignores_case)
                        .ok()?
                        .add_line(None, subject)
                        .ok()?
                        .build()
                        .ok()
                };
                Subject::Files { exact: pattern(false)?, any_case: pattern(true)?.into() }
            }
        };
        Some(Self { subject, attributes: attributes.split_whitespace().map(Into::into).collect() })
    }

    fn matches(&self, inside: &Path, ignores_case: bool) -> bool {
        let Subject::Files { exact, any_case } = &self.subject else { return false };
        let pattern = if ignores_case { any_case } else { exact };
        pattern.matched(spell(inside.as_os_str().as_encoded_bytes()), false).is_ignore()
    }

    /// `None` if the line does not speak of the attribute, and `Some(None)` if it unsets it.
    fn value<'a>(&'a self, all: &[(&Path, &'a Line)], depth: usize) -> Option<Option<&'a str>> {
        self.attributes.iter().rev().find_map(|word| {
            let (name, value) = word.split_once('=').unwrap_or((word, ""));
            if name.trim_start_matches(['-', '!']) == ATTRIBUTE {
                return Some(Some(value).filter(|value| !value.is_empty()));
            }
            let defines = |line: &Line| matches!(&line.subject, Subject::Macro(it) if it == word);
            let (_, definition) = all.iter().find(|(_, line)| defines(line))?;
            (depth < MOST_NESTED).then(|| definition.value(all, depth + 1))?
        })
    }
}
