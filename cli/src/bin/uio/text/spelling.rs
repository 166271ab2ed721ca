//! The bytes that an encoding has for line ends and for a BOM, as the library writes them.

use std::sync::{LazyLock, OnceLock};

use uncil_io::{Encoding, Newline, Options};

pub(crate) static AUTO: LazyLock<Encoding> = LazyLock::new(|| "auto".parse().expect("a name"));
pub(crate) static UTF8: LazyLock<Encoding> = LazyLock::new(|| "utf8".parse().expect("a name"));

pub(crate) struct Spelling {
    pub(super) cr: Vec<u8>,
    pub(super) lf: Vec<u8>,
    /// Empty unless it is a form of Unicode.
    pub(super) bom: Vec<u8>,
    pub(crate) writes_bom: bool,
}

impl Spelling {
    /// `auto` counts as UTF-8, as which it reads while it is undecided.
    pub(crate) fn of(encoding: Encoding) -> &'static Self {
        static ALL: LazyLock<Vec<(Encoding, OnceLock<Spelling>)>> =
            LazyLock::new(|| Encoding::all().map(|encoding| (encoding, OnceLock::new())).collect());
        let found = ALL.iter().find(|(known, _)| *known == encoding).expect("a listed encoding");
        found.1.get_or_init(|| Self::find_out(if encoding == *AUTO { *UTF8 } else { encoding }))
    }

    fn find_out(encoding: Encoding) -> Self {
        let options = Options::new().newline(Newline::Keep).encoding(encoding.name());
        let encode = |text: &str| {
            let mut bytes = Vec::new();
            let written = options.writer(&mut bytes).and_then(|mut file| file.write(text));
            written.expect("every encoding has line ends, and Unicode has a BOM");
            bytes
        };
        // What follows a first character has no BOM before it.
        let start = encode("\n").len();
        let spell = |character: char| encode(&format!("\n{character}")).split_off(start);
        let (lf, is_unicode) = (spell('\n'), encoding.name().starts_with("utf"));
        Self {
            cr: spell('\r'),
            bom: if is_unicode { spell('\u{FEFF}') } else { Vec::new() },
            writes_bom: start > lf.len(),
            lf,
        }
    }

    /// False for UTF-16, UTF-32 and EBCDIC.
    pub(crate) fn is_like_ascii(&self) -> bool {
        self.lf == b"\n"
    }

    /// Whether it is UTF-16 or UTF-32.
    pub(super) fn is_wide(&self) -> bool {
        self.lf.len() > 1
    }

    pub(crate) fn has_same_line_ends(&self, other: &Self) -> bool {
        (&self.cr, &self.lf) == (&other.cr, &other.lf)
    }

    /// Whether both are the same form of Unicode, with or without a BOM.
    pub(crate) fn is_same_unicode(&self, other: &Self) -> bool {
        !self.bom.is_empty() && self.bom == other.bom
    }

    /// Whether this name covers a file in `other`, as `utf16` covers both byte orders.
    pub(super) fn covers(&self, other: &Self) -> bool {
        self.is_same_unicode(other) || self.writes_bom && self.bom.len() == other.bom.len()
    }
}
