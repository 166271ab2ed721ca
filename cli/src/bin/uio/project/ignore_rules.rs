//! What `.gitignore` and `.ignore` files leave out.
//!
//! The `ignore` crate can read them too, but it takes 16 KB for each rule, and drops those that are
//! not UTF-8 without a word. Here each rule is tried in turn, as in git.

use std::path::{Path, PathBuf};

use gix_attributes::glob::Pattern;
use gix_attributes::glob::pattern::Case;
use ignore::gitignore::gitconfig_excludes_path;

use super::rule_files::{RelativePath, common_folder, is_repository, read_rules};
use crate::console;
use crate::failure::Failure;

/// The rules of each folder from the root down to where a walk is. The walk must come to each
/// folder before its contents, and give canonical paths.
pub(crate) struct IgnoreRules(Vec<Folder>);

/// The rules that one folder adds. In each list, a later rule overrides an earlier one.
struct Folder {
    path: PathBuf,
    /// Whether a repository starts here. git's rules from the folders above then do not apply.
    is_repository: bool,
    /// The rules of `.ignore`, which override all of git's.
    own: Vec<Pattern>,
    /// git's rules: the user's own file, `.git/info/exclude`, and then `.gitignore`.
    gits: Vec<Pattern>,
}

/// What the deciding rule says of a path.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum RuleMatch {
    Ignored,
    /// The rule starts with `!`, so the path is listed even if it is hidden.
    Wanted,
}

impl IgnoreRules {
    pub(crate) fn for_walk(root: &Path) -> Self {
        let mut rules = Self(Vec::new());
        Vec::from_iter(root.ancestors()).into_iter().rev().for_each(|folder| rules.enter(folder));
        rules
    }

    /// What the rules say of `path`, if any matches. For a folder that is not ignored, this also
    /// loads its rules, ready for its contents.
    pub(crate) fn judge(
        &mut self,
        path: impl FnOnce() -> PathBuf,
        is_folder: bool,
    ) -> Option<RuleMatch> {
        // To make the path of each file would slow a walk that has no rules.
        if !is_folder && self.0.iter().all(|it| it.own.is_empty() && it.gits.is_empty()) {
            return None;
        }
        let path = &path();
        self.0.retain(|folder| path.starts_with(&folder.path));
        let last_in = |folder: &Folder, patterns: &[Pattern]| {
            patterns.first()?;
            let inside = RelativePath::new(&folder.path, path, is_folder);
            let last = patterns.iter().rfind(|it| inside.matches(it, Case::Sensitive))?;
            Some(if last.is_negative() { RuleMatch::Wanted } else { RuleMatch::Ignored })
        };
        let repository = self.0.iter().rposition(|it| it.is_repository).unwrap_or(self.0.len());
        let by_git = || self.0[repository..].iter().rev().find_map(|it| last_in(it, &it.gits));
        let rule_match = self.0.iter().rev().find_map(|it| last_in(it, &it.own)).or_else(by_git);
        if is_folder && rule_match != Some(RuleMatch::Ignored) {
            self.enter(path);
        }
        rule_match
    }

    fn enter(&mut self, path: &Path) {
        let (is_repository, mut files) =
            (is_repository(path) || path.join(".jj").exists(), Vec::new());
        if is_repository {
            files.extend(gitconfig_excludes_path());
            files.push(common_folder(path).join("info/exclude"));
        }
        if is_repository || self.0.iter().any(|folder| folder.is_repository) {
            files.push(path.join(".gitignore"));
        }
        let gits = files.iter().flat_map(|file| load(file)).collect();
        self.0.push(Folder {
            path: path.into(),
            is_repository,
            own: load(&path.join(".ignore")),
            gits,
        });
    }
}

fn load(file: &Path) -> Vec<Pattern> {
    let report = |problem: &str| Failure::about(file, problem).report();
    let mut bytes = read_rules(file).unwrap_or_else(|error| {
        console::notify(&format!("{error}; its rules are not obeyed"));
        Vec::new()
    });
    if bytes.contains(&0) {
        report("its rules are not obeyed: it is not UTF-8");
        bytes.clear();
    }
    let check = |(pattern, line, _): (Pattern, _, _)| {
        // A `!` rule in a legacy encoding matches no UTF-8 name. Without a warning, the files that
        // it was meant to bring back would be left out unnoticed.
        if pattern.is_negative() && str::from_utf8(&pattern.text).is_err() {
            report(&format!(
                "line {line} is not UTF-8, so it matches only names with the same bytes"
            ));
        }
        pattern
    };
    gix_ignore::parse(&bytes, false).map(check).collect()
}
