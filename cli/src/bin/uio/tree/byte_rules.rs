//! The ignore rules that are not UTF-8. git compares their bytes with those of a name, but the
//! `ignore` crate drops them without a word, as it does a file that it cannot read.

use std::path::{Path, PathBuf};
use std::{fs, io};

use ignore::gitignore::{Gitignore, GitignoreBuilder, gitconfig_excludes_path};

use crate::failure::Failure;
use crate::os_bytes::spell;

/// Those rules, for a walk that comes to each folder before its contents. Paths are canonical.
pub(super) struct ByteRules(Vec<RuleFile>);

struct RuleFile {
    folder: PathBuf,
    /// The rules of git hold only within their own repository.
    repository: Option<PathBuf>,
    rules: Gitignore,
}

impl ByteRules {
    pub(super) fn for_walk(root: &Path) -> Self {
        let mut rules = Self(Vec::new());
        root.ancestors().for_each(|folder| rules.enter(folder));
        rules
    }

    /// Whether the walk takes this path. A folder that it takes adds its own rules.
    pub(super) fn admit(&mut self, path: impl FnOnce() -> PathBuf, is_folder: bool) -> bool {
        // Nearly always there are no such rules, and to make each path would slow the walk.
        if self.0.is_empty() && !is_folder {
            return true;
        }
        let path = &path();
        self.0.retain(|file| path.starts_with(&file.folder));
        let is_ignored = self.0.iter().any(|file| file.ignores(path, is_folder));
        if is_folder && !is_ignored {
            self.enter(path);
        }
        !is_ignored
    }

    fn enter(&mut self, folder: &Path) {
        self.load(folder, &folder.join(".ignore"), None);
        let own = folder.join(".gitignore");
        if is_repository(folder) {
            let files = [own, folder.join(".git/info/exclude")];
            for file in files.into_iter().chain(gitconfig_excludes_path()) {
                self.load(folder, &file, Some(folder));
            }
        } else if own.exists()
            && let Some(repository) = repository_of(folder)
        {
            self.load(folder, &own, Some(repository));
        }
    }

    fn load(&mut self, folder: &Path, file: &Path, repository: Option<&Path>) {
        if !file.is_file() {
            return;
        }
        let report = |problem: &str| Failure::about(file, problem).report();
        match fs::read(file).and_then(|bytes| parse(&bytes, report)) {
            Ok(rules) if rules.num_ignores() == 0 => {}
            Ok(rules) => {
                let repository = repository.map(Path::to_owned);
                self.0.push(RuleFile { folder: folder.into(), repository, rules });
            }
            Err(error) => {
                let reason = uncil_io::Error::from(error).reason();
                report(&format!("its rules are not obeyed: {reason}"));
            }
        }
    }
}

impl RuleFile {
    fn ignores(&self, path: &Path, is_folder: bool) -> bool {
        let inside = path.strip_prefix(&self.folder).unwrap_or(path);
        self.rules.matched(spell(inside.as_os_str().as_encoded_bytes()), is_folder).is_ignore()
            && (self.repository.is_none()
                || self.repository.as_deref() == path.parent().and_then(repository_of))
    }
}

/// The rules that are not UTF-8, with all the exceptions.
fn parse(bytes: &[u8], report: impl Fn(&str)) -> io::Result<Gitignore> {
    if bytes.contains(&0) {
        return Err(io::Error::other("it is not UTF-8"));
    }
    if str::from_utf8(bytes).is_ok() {
        return Ok(Gitignore::empty());
    }
    let mut rules = GitignoreBuilder::new("");
    for (line, number) in bytes.split(|&byte| byte == b'\n').zip(1..) {
        let is_utf8 = str::from_utf8(line).is_ok();
        let is_obeyed = match line.first() {
            None | Some(b'#') => true,
            // What the crate leaves out never comes here, so no exception can bring it back.
            Some(b'!') => {
                let _ = rules.add_line(None, &spell(line));
                is_utf8
            }
            _ => is_utf8 || rules.add_line(None, &spell(line)).is_ok(),
        };
        if !is_obeyed {
            report(&format!("line {number} is not UTF-8, and may not be obeyed"));
        }
    }
    rules.build().map_err(io::Error::other)
}

fn is_repository(folder: &Path) -> bool {
    [".git", ".jj"].iter().any(|name| folder.join(name).exists())
}

fn repository_of(folder: &Path) -> Option<&Path> {
    folder.ancestors().find(|folder| is_repository(folder))
}
