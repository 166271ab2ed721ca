//! What becomes of one file.

use uncil_io::Encoding;

use crate::wording::{self, Complaint};

pub(crate) enum Outcome {
    Converted(Conversion),
    Unchanged(Remarks),
    Binary,
    /// The file is itself a backup, by the suffix of `--backup`, and is passed over.
    Backup,
    /// It is not a regular file.
    Special,
    /// The file was refused or could not be replaced, and is as it was.
    Left(Refusal),
}

impl Outcome {
    /// Whether the file is not as it should be.
    pub(crate) fn is_fault(&self) -> bool {
        matches!(self, Self::Converted(_) | Self::Left(_))
    }
}

pub(crate) struct Conversion {
    /// What changes, as `convert` says it.
    pub(super) changes: String,
    /// The first line that shows the need, and the reason, as `check` says it.
    pub(crate) first_fault: (u64, String),
    /// If the encoding changes: the old one, and whether it had a BOM.
    pub(super) old: Option<(Encoding, bool)>,
    pub(super) remarks: Remarks,
}

/// What the user should know of a file that was converted or needed no change.
#[derive(Clone, Default)]
pub(crate) struct Remarks {
    pub(super) notice: Option<String>,
    /// The lines that name an encoding that the file is not in afterwards.
    pub(super) mentions: Vec<(u64, Encoding)>,
    /// The lines that the file's reader will now get wrong, each with the reason.
    pub(super) warnings: Vec<(u64, String)>,
    /// Whether the file has lost the BOM by which a compiler for Windows knew its encoding.
    pub(super) needed_its_bom: bool,
}

/// Why a file is left as it is.
pub(crate) struct Refusal {
    pub(crate) message: String,
    /// The line and the reason, as `check` says them, unless the file could not be read at all.
    pub(crate) fault: Option<(u64, String)>,
    pub(super) doubt: Option<Doubt>,
}

/// Marks the refusal of a file that could be in several encodings.
pub(super) struct Doubt {
    /// Whether `--prefer auto` would choose one, so that the report can suggest it.
    pub(super) neighbours_would_settle: bool,
}

impl Refusal {
    pub(super) fn at(line: u64, reason: String) -> Self {
        Self { message: reason.clone(), fault: Some((line, reason)), doubt: None }
    }

    pub(super) fn of_complaint(complaint: &Complaint<'_>, remedy: &str) -> Self {
        let brief = Self::at(complaint.line, format!("{}; {remedy}", complaint.reason()));
        Self { message: complaint.describe(remedy), ..brief }
    }
}

impl<E: Into<uncil_io::Error>> From<E> for Refusal {
    fn from(error: E) -> Self {
        Self { message: wording::reason(&error.into()), fault: None, doubt: None }
    }
}
