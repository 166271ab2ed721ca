//! git's `working-tree-encoding`, by which git converts a file to UTF-8 each time it is added.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;
use std::{env, io};

use gix_attributes::glob::{Pattern, pattern::Case};
use gix_attributes::parse::{Iter as Words, Kind};
use gix_attributes::{State, StateRef};

use super::rule_files::{PerFolder, RelativePath, common_folder, is_repository, read_rules};

const ATTRIBUTE: &str = "working-tree-encoding";

/// How deeply macros are expanded. Without a limit, macros that name each other would never end.
const MOST_NESTED: usize = 8;

#[derive(Default)]
pub(crate) struct GitAttributes(PerFolder<Folder>);

/// The rules that one folder adds. In each list, a later rule overrides an earlier one.
#[derive(Default)]
struct Folder {
    /// The repository's `core.ignorecase`.
    ignores_case: bool,
    /// The macros that are defined in this folder and in the ones above it.
    macros: Macros,
    /// The user's own file, and then `.gitattributes`.
    rules: Vec<Rule>,
    /// `.git/info/attributes`, which overrides even the folders below.
    overrides: Vec<Rule>,
}

/// A line that sets or unsets `working-tree-encoding`. Other lines are dropped, since Git LFS can
/// write one for each file.
struct Rule {
    pattern: Pattern,
    /// `None` if it unsets the attribute.
    value: Option<String>,
}

/// The name of an attribute or a macro, and what a line does with it.
type Assignment = (String, State);

/// What each name that is defined by `[attr]` stands for.
#[derive(Clone, Default)]
struct Macros(HashMap<String, Vec<Assignment>>);

impl GitAttributes {
    /// The attribute's value for `file`, whose path is canonical.
    pub(crate) fn working_tree_encoding(&self, file: &Path) -> io::Result<Option<String>> {
        let mut paths: Vec<_> = file.ancestors().skip(1).collect();
        let repository = paths.iter().position(|path| is_repository(path));
        paths.truncate(repository.map_or(paths.len(), |index| index + 1));

        let (mut outer, mut value, mut overriding) = (Arc::new(Folder::default()), None, None);
        for path in paths.into_iter().rev() {
            let folder = self.0.get(path, |path| Folder::load(path, &outer))?;
            let inside = RelativePath::new(path, file, false);
            value = folder.value_by(&folder.rules, &inside).or(value);
            overriding = folder.value_by(&folder.overrides, &inside).or(overriding);
            outer = folder;
        }
        Ok(overriding.or(value).flatten())
    }
}

impl Folder {
    fn load(folder: &Path, outer: &Self) -> io::Result<Self> {
        let (mut users, mut overrides, mut ignores_case) =
            (Vec::new(), Vec::new(), outer.ignores_case);
        if is_repository(folder) {
            let named =
                setting(folder, "path", "core.attributesFile").map(|file| folder.join(file));
            users = named.or_else(users_file).map_or(Ok(users), |file| read_rules(&file))?;
            overrides = read_rules(&common_folder(folder).join("info/attributes"))?;
            ignores_case =
                setting(folder, "bool", "core.ignorecase").is_some_and(|it| it == "true");
        }
        let own = read_rules(&folder.join(".gitattributes"))?;
        let mut macros = outer.macros.clone();
        [&users, &own, &overrides].into_iter().for_each(|file| macros.define(file));
        let rules = macros.rules(&users).chain(macros.rules(&own)).collect();
        let overrides = macros.rules(&overrides).collect();
        Ok(Self { ignores_case, macros, rules, overrides })
    }

    /// The value in the last of `rules` that matches a path `inside` this folder.
    fn value_by(&self, rules: &[Rule], inside: &RelativePath) -> Option<Option<String>> {
        let case = if self.ignores_case { Case::Fold } else { Case::Sensitive };
        Some(rules.iter().rfind(|rule| inside.matches(&rule.pattern, case))?.value.clone())
    }
}

impl Macros {
    fn define(&mut self, file: &[u8]) {
        for (kind, words, _) in gix_attributes::parse(file).flatten() {
            if let Kind::Macro(name) = kind {
                self.0.insert(name.as_str().into(), assignments(words));
            }
        }
    }

    /// As git does, this passes over the lines that make no sense.
    fn rules<'a>(&'a self, file: &'a [u8]) -> impl Iterator<Item = Rule> {
        gix_attributes::parse(file).flatten().filter_map(|(kind, words, _)| {
            let Kind::Pattern(pattern) = kind else { return None };
            Some(Rule { pattern, value: self.value(&assignments(words), 0)? })
        })
    }

    /// `None` if `words` do not speak of the attribute, and `Some(None)` if they unset it.
    fn value(&self, words: &[Assignment], depth: usize) -> Option<Option<String>> {
        words.iter().rev().find_map(|(name, state)| match (name.as_str(), state.as_ref()) {
            (ATTRIBUTE, state) => {
                Some(state.as_bstr().filter(|name| !name.is_empty()).map(ToString::to_string))
            }
            (name, StateRef::Set) if depth < MOST_NESTED => {
                self.value(self.0.get(name)?, depth + 1)
            }
            _ => None,
        })
    }
}

fn assignments(words: Words<'_>) -> Vec<Assignment> {
    words.flatten().map(|word| (word.name.as_str().into(), word.state.to_owned())).collect()
}

/// Asks `git config` for a setting, since only git knows all the files that its settings come from.
/// If git cannot be run, the setting counts as unset.
fn setting(repository: &Path, kind: &str, name: &str) -> Option<String> {
    let mut git = Command::new("git");
    git.current_dir(repository).args(["--git-dir=.git", "config", "--type", kind, "--get", name]);
    let output = git.output().ok().filter(|output| output.status.success())?;
    Some(String::from_utf8_lossy(&output.stdout).trim_end_matches(['\r', '\n']).into())
}

/// Where git looks for the user's attributes if `core.attributesFile` is not set.
fn users_file() -> Option<PathBuf> {
    let settings = env::var_os("XDG_CONFIG_HOME").filter(|it| !it.is_empty()).map(PathBuf::from);
    Some(settings.or_else(|| Some(env::home_dir()?.join(".config")))?.join("git/attributes"))
}
