//! What a text says of its own encoding, as evidence.

use super::declaration::{self, Declaration};
use crate::encoding::Encoding;

pub(super) const WESTERN: &str = "windows-1252";

/// In bits, the lead that casts doubt on a claim. Tools name the Western one by default.
const WEIGHT: f32 = 12.0;
const WESTERN_WEIGHT: f32 = 5.0;

/// Encodings that texts declare, each with the one that their readers take it for.
const STAND_INS: [(&str, &str); 6] = [
    ("latin1", "windows-1252"),
    ("iso-8859-8-i", "iso-8859-8"),
    ("iso-8859-9", "windows-1254"),
    ("iso-8859-11", "windows-874"),
    ("gb18030", "gbk"),
    ("big5-hkscs", "big5"),
];

#[derive(Clone, Copy)]
pub(super) enum Claim {
    Declared(Encoding),
    /// It has something like `charset=`, which may be about another text.
    Mentioned(Encoding),
}

impl Claim {
    /// `declarations` are those in `opening`.
    pub(super) fn of(opening: &[u8], declarations: &[Declaration]) -> Option<Self> {
        let first =
            |found: &[Declaration]| found.iter().find_map(Declaration::encoding).map(stand_in);
        let declared = first(declarations).map(Self::Declared);
        declared.or_else(|| first(&declaration::mentions(opening)).map(Self::Mentioned))
    }

    pub(super) fn encoding(self) -> Encoding {
        let (Self::Declared(encoding) | Self::Mentioned(encoding)) = self;
        encoding
    }

    /// The lead that another reading needs to count against it.
    pub(super) fn weight(self) -> f32 {
        if self.encoding().name() == WESTERN { WESTERN_WEIGHT } else { WEIGHT }
    }
}

fn stand_in(declared: Encoding) -> Encoding {
    let row = STAND_INS.iter().find(|(name, _)| *name == declared.name());
    row.and_then(|(_, other)| other.parse().ok()).unwrap_or(declared)
}
