//! What a text says of its own encoding, as evidence.

use super::declaration::{self, Declaration};
use super::legacy;
use super::verdict::Hints;
use crate::Fault;
use crate::encoding::Encoding;

pub(super) const WESTERN: &str = "windows-1252";

/// By how many bits another reading must be likelier to cast doubt on a claim. A claim of
/// windows-1252 has less weight, because many tools write that name by default.
const WEIGHT: f32 = 12.0;
const WESTERN_WEIGHT: f32 = 5.0;

/// An encoding that a text names. It may be wrong, so it is weighed against the bytes.
#[derive(Clone, Copy)]
pub(super) enum Claim {
    /// The name is where the text's format puts it, as in an XML declaration.
    Declared(Encoding),
    /// The name follows a word such as `charset=` somewhere, and may be about another text.
    Mentioned(Encoding),
}

impl Claim {
    /// The claim in `opening`, the first bytes of a text: the first of its `declarations` that
    /// names a known encoding, or else its first mention.
    pub(super) fn of(opening: &[u8], declarations: &[Declaration], hints: &Hints) -> Option<Self> {
        let first =
            |found: &[Declaration]| stand_in(found.iter().find_map(Declaration::encoding)?, hints);
        let declared = first(declarations).map(Self::Declared);
        declared.or_else(|| first(&declaration::mentions(opening)).map(Self::Mentioned))
    }

    pub(super) fn encoding(self) -> Encoding {
        let (Self::Declared(encoding) | Self::Mentioned(encoding)) = self;
        encoding
    }

    /// By how many bits another reading must be likelier to count against this claim.
    pub(super) fn weight(self) -> f32 {
        if self.encoding().name() == WESTERN { WESTERN_WEIGHT } else { WEIGHT }
    }
}

/// The legacy encoding that a narrow text declares, if `hints` allow it. It is a fault to declare
/// one that this library lacks, unless the hints have `candidates` to take instead.
pub(super) fn declared(
    declarations: &[Declaration],
    hints: &Hints,
) -> Result<Option<Encoding>, Fault> {
    let Some(first) = declarations.first() else { return Ok(None) };
    if first.encoding().is_none() && hints.candidates.is_empty() {
        return Err(Fault::Unsupported { name: first.name().into() });
    }
    let is_possible = |&one: &Encoding| {
        one.is_legacy() && one.has_ascii_letters() && stand_in(one, hints).is_some()
    };
    Ok(first.encoding().filter(is_possible))
}

/// The name by which a text that says `declared` is read, if `hints` allow one. Texts say `latin1`
/// and mean `windows-1252`, so an encoding and its superset can stand for each other.
fn stand_in(declared: Encoding, hints: &Hints) -> Option<Encoding> {
    let kin = hints.candidates.iter().copied().filter(|one| one.superset() == declared.superset());
    [legacy::usual_name(declared), declared].into_iter().chain(kin).find(|&one| hints.allows(one))
}
