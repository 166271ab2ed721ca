//! Decides what to do with one file, and writes its new contents beside it.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;

use uncil_io::replace::{self, NewFile, Stamp};
use uncil_io::{Encoding, Format, Inquiry, NameSearch, Newline, Ruling, Surveyor};

use super::arguments::Arguments;
use super::declarations::Declarations;
use super::draft::{Draft, Drafted};
use super::job::{Job, Recipe};
use super::outcome::{Outcome, Refusal};
use crate::census::Census;
use crate::project::{EditorConfigs, GitAttributes};
use crate::source::Source;
use crate::tree::{Entry, Kind, Listing};

/// What is to become of a file. If there is a change, the outcome holds once that is committed.
pub(super) struct Plan {
    pub(super) outcome: Outcome,
    pub(super) change: Option<Change>,
}

/// A new file that is ready to be committed.
pub(super) struct Change {
    pub(super) replacement: NewFile,
    /// The name of the file, or of the one behind it if it is a symbolic link.
    pub(super) target: PathBuf,
    /// The state of the old file before it was read. The commit fails if it has changed since.
    pub(super) old: Stamp,
}

impl From<Outcome> for Plan {
    fn from(outcome: Outcome) -> Self {
        Self { outcome, change: None }
    }
}

/// What is to become of a file, and the new file if one has been written.
type Worked = Result<(Outcome, Option<NewFile>), Refusal>;

pub(crate) struct Planner<'a> {
    arguments: &'a Arguments,
    search: NameSearch,
    census: Census<'a>,
    editor_configs: EditorConfigs,
    git_attributes: GitAttributes,
}

impl<'a> Planner<'a> {
    pub(crate) fn new(arguments: &'a Arguments, listing: &'a Listing, search: NameSearch) -> Self {
        let (editor_configs, git_attributes) = Default::default();
        let census = Census::new(listing, &arguments.hints);
        Self { arguments, search, census, editor_configs, git_attributes }
    }

    /// Must be called before any commit. It takes the census while all the files still have their
    /// old encodings.
    pub(super) fn before_changes(&self) {
        if self.arguments.detects() {
            self.census.take();
        }
    }

    pub(super) fn plan(&self, entry: &Entry) -> Plan {
        self.try_plan(entry).unwrap_or_else(|refusal| Outcome::Left(refusal).into())
    }

    /// What would become of `entry`, whose contents are `source`. Nothing is written.
    pub(crate) fn foresee(&self, entry: &Entry, source: &Source) -> Outcome {
        if self.is_backup(entry) {
            return Outcome::Backup;
        }
        self.work(entry, source, None).map_or_else(Outcome::Left, |(outcome, _)| outcome)
    }

    fn is_backup(&self, entry: &Entry) -> bool {
        self.arguments.backup.as_ref().is_some_and(|backups| backups.includes(&entry.real))
    }

    fn try_plan(&self, entry: &Entry) -> Result<Plan, Refusal> {
        let target = match entry.kind {
            Kind::Stream => return Ok(Outcome::Special.into()),
            _ if self.is_backup(entry) => return Ok(Outcome::Backup.into()),
            Kind::Link => &entry.real,
            _ => &entry.path,
        };
        let (source, old) = Source::open_stamped(target)?;
        let writes = !self.arguments.dry_run && entry.kind != Kind::Hidden;
        let (outcome, replacement) = self.work(entry, &source, writes.then_some(target))?;
        match (&outcome, &self.arguments.backup) {
            (Outcome::Unchanged(_), _) if writes => replace::clear_leftover(target),
            (Outcome::Converted(_), Some(backups)) => backups.ensure_possible(target, &old)?,
            _ => {}
        }
        let Some(replacement) = replacement else { return Ok(outcome.into()) };
        if let Some(modified) = old.modified().filter(|_| self.arguments.keep_date) {
            replacement.file().set_modified(modified)?;
        }
        Ok(Plan { outcome, change: Some(Change { replacement, target: target.clone(), old }) })
    }

    /// Judges and converts one file. If there is a `target`, the new contents are written beside
    /// it.
    ///
    /// Examining a large file takes as long as converting it. So a second thread converts it
    /// meanwhile, in the encoding that its start suggests. That draft is used if the whole file
    /// leads to the same [`Recipe`], and is cancelled otherwise.
    fn work(&self, entry: &Entry, source: &Source, target: Option<&Path>) -> Worked {
        let is_cancelled = &AtomicBool::new(false);
        thread::scope(|scope| {
            let early = source.head_of_large().filter(|_| target.is_some()).and_then(|head| {
                let (send, recipe) = mpsc::channel();
                let draft = move || {
                    self.draft_early(
                        entry,
                        source,
                        head,
                        Draft::new(source, target, is_cancelled),
                        &send,
                    )
                };
                Some((recipe, thread::Builder::new().spawn_scoped(scope, draft).ok()?))
            });
            let worked = self.judge(entry, source, |job, declarations| {
                let is_right =
                    |(recipe, _): &(Receiver<_>, _)| recipe.recv() == Ok(job.recipe(declarations));
                if let Some((_, thread)) = early.filter(is_right)
                    && let Ok(Ok(drafted)) = thread.join()
                {
                    return Ok(drafted);
                }
                is_cancelled.store(true, Relaxed);
                job.draft(declarations, Draft::new(source, target, &AtomicBool::new(false)))
            });
            is_cancelled.store(true, Relaxed);
            worked
        })
    }

    /// Drafts the whole file by what its `head` shows, and first sends the recipe for that.
    fn draft_early(
        &self,
        entry: &Entry,
        source: &Source,
        head: &[u8],
        draft: Draft<'_>,
        recipe: &Sender<Recipe>,
    ) -> Result<Drafted, Refusal> {
        let (to, newline) = self.goal(entry)?;
        let decoder = self.arguments.hints.for_one_file().options(self.arguments.from).decoder()?;
        let survey = Surveyor::new(decoder).search(NameSearch::Declarations).survey(head)?;
        let job = Job::new(source, &survey, Ruling::Followed, self.arguments, to, newline);
        let declarations = job.declarations(&entry.real)?;
        let _ = recipe.send(job.recipe(&declarations));
        job.draft(&declarations, draft)
    }

    /// Decides what is to become of a file, and has `draft` make its new contents.
    fn judge(
        &self,
        entry: &Entry,
        source: &Source,
        draft: impl FnOnce(&Job<'_>, &Declarations) -> Result<Drafted, Refusal>,
    ) -> Worked {
        let (to, newline) = self.goal(entry)?;
        let inquiry = self.inquiry(entry, to)?;
        let alone = inquiry.detect(&mut source.buffered())?;
        let asks_neighbours =
            to.is_some() && self.arguments.detects() && entry.kind != Kind::Stream;
        let found = if asks_neighbours { &self.census.judge(&entry.real, &alone) } else { &alone };
        let (survey, ruling) = match inquiry.survey_detected(&mut source.buffered(), found) {
            Err(error) if error.is_binary() => return Ok((Outcome::Binary, None)),
            found => found?,
        };
        let to = to.filter(|_| !(self.arguments.keep_bom && survey.bom()));
        let job = Job::new(source, &survey, ruling, self.arguments, to, newline);
        if let Some(to) = job.new_encoding() {
            self.ensure_git_allows(entry, to)?;
        }
        job.ensure_readable(&inquiry)?;
        job.ensure_no_doubt(|| {
            let is_same_doubt = asks_neighbours && found.alternatives() == survey.alternatives();
            is_same_doubt && self.census.would_settle(&entry.real, &alone)
        })?;
        let declarations = job.declarations(&entry.real)?;
        Ok(match draft(&job, &declarations)? {
            Drafted::Same => (Outcome::Unchanged(job.remarks(&declarations)), None),
            Drafted::Different(new) => (Outcome::Converted(job.conversion(&declarations)), new),
        })
    }

    /// The encoding and the line end that `entry` should have. `.editorconfig` overrides the flags.
    fn goal(&self, entry: &Entry) -> Result<(Option<Encoding>, Option<Newline>), Refusal> {
        let (to, newline) = match self.arguments.editorconfig {
            true if entry.kind != Kind::Stream => self.editor_configs.of(&entry.real)?,
            _ => (None, None),
        };
        Ok((to.or(self.arguments.to()), newline.or(self.arguments.newline)))
    }

    fn inquiry(&self, entry: &Entry, to: Option<Encoding>) -> uncil_io::Result<Inquiry> {
        // If `.editorconfig` asks for a legacy encoding, a file in doubt is most likely in that one
        // already, so it is preferred.
        let likely = to.filter(|&to| to.is_legacy() && Some(to) != self.arguments.to());
        let inquiry = self.arguments.inquiry(entry.kind.is_named(), likely)?;
        Ok(inquiry.converting_to(to).search(to.map_or(NameSearch::Nothing, |_| self.search)))
    }

    /// Refuses a conversion that contradicts the file's `working-tree-encoding`. git would go on
    /// decoding it in that encoding.
    fn ensure_git_allows(&self, entry: &Entry, to: Encoding) -> Result<(), Refusal> {
        let Some(name) = self.git_attributes.working_tree_encoding(&entry.real)? else {
            return Ok(());
        };
        // git takes UTF-8 to mean that there is nothing to convert.
        let named = name.parse().ok().map(|named| Format::new(named).encoding());
        if named == Some(Encoding::UTF8) || name.parse().ok() == Some(to) {
            return Ok(());
        }
        let reason = format!(
            "git has working-tree-encoding={name} for it, so `git add` would garble {to}; \
             remove that attribute first"
        );
        Err(Refusal::at(1, reason))
    }
}
