//! Finding an encoding by the name that a user typed. An unknown name gets a suggestion.

use std::str::FromStr;

use super::encoding::{Encoding, UNICODE_ENTRIES};
use super::legacy;
use crate::device::platform;
use crate::{Error, Result};

/// Encodings that other programs have and this library does not, or only with the feature
/// `rare-cjk`. `replacement` is the Encoding Standard's name for some of them.
const UNSUPPORTED: &str = "\
    hz hz-gb hz-gb-2312 cp52936 \
    johab cp1361 ms1361 mscp1361 iso-2022-cn iso-2022-cn-ext csiso2022cn iso-2022-kr csiso2022kr \
    cp50225 iso-2022-jp-1 iso-2022-jp-2 csiso2022jp2 iso-2022-jp-3 iso-2022-jp-2004 \
    iso-2022-jp-ext euc-jis-2004 euc-jisx0213 jisx0213 shift_jis-2004 sjis-2004 shift_jisx0213 \
    sjisx0213 replacement";

/// The names that stand for a setting of the system, and not for a fixed encoding.
const SETTINGS: [&str; 3] = ["locale", "ansi", "oem"];

/// What programs put before a name: IANA's `csUTF8`, Java's `x-`, Emacs's `iso-latin-1` and
/// `japanese-shift-jis`, and Oracle's region and width, as in `WE8MSWIN1252`.
const PREFIXES: &str = "\
    cs x iso prefer chinese cyrillic greek hebrew japanese korean thai \
    al32 ar8 blt8 cl8 ee8 el8 iw8 ja16 ko16 th8 tr8 us7 we8 zhs16 zht16 zht32";

/// What programs put before the number of a code page, where the catalogue has `cp`.
const CODE_PAGE_PREFIXES: [&str; 8] = ["", "win", "windows", "mswin", "ms", "ibm", "dos", "pc"];

/// Emacs adds the line ends to a name. Here they are an option of their own.
const LINE_END_SUFFIXES: [&str; 3] = ["unix", "dos", "mac"];

/// What git, Python and Emacs add to the name of a Unicode encoding to ask for its BOM.
const BOM_SUFFIXES: [&str; 3] = ["bom", "sig", "withsignature"];

impl Encoding {
    /// Every encoding, `auto` first.
    pub fn all() -> impl Iterator<Item = Self> {
        UNICODE_ENTRIES.iter().copied().chain(legacy::ENTRIES).chain(legacy::RARE_ENTRIES).map(Self)
    }

    /// The larger encoding that people often mean by this one's name. It reads ordinary text the
    /// same way, and has more characters. If there is no such encoding, this returns `self`.
    ///
    /// ```
    /// use uncil_io::Encoding;
    ///
    /// assert_eq!("latin1".parse::<Encoding>()?.superset().name(), "windows-1252");
    /// assert_eq!("gbk".parse::<Encoding>()?.superset().name(), "gb18030");
    /// assert_eq!(Encoding::UTF8.superset(), Encoding::UTF8);
    /// # Ok::<(), uncil_io::Error>(())
    /// ```
    #[must_use]
    pub fn superset(self) -> Self {
        self.codec().superset().and_then(find).unwrap_or(self)
    }

    /// Seven-bit ASCII.
    pub(crate) fn ascii() -> Self {
        Self(&legacy::ENTRIES[0])
    }

    /// Like `parse`, but spends no time on an error message, and never asks the system.
    pub(crate) fn named(name: &str) -> Option<Self> {
        find(name).or_else(|| find_decorated(name))
    }
}

impl FromStr for Encoding {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::named(name).map_or_else(|| ask_system(name), Ok)
    }
}

/// The bytes of a name that count when it is compared.
fn significant(name: &str) -> impl DoubleEndedIterator<Item = u8> {
    let bytes = name.trim_ascii().bytes();
    bytes.filter(|byte| !matches!(byte, b'-' | b'_' | b'.' | b':')).map(|b| b.to_ascii_lowercase())
}

fn is_same_name(one: &str, other: &str) -> bool {
    significant(one).eq(significant(other))
}

/// Finds an encoding by its name or an alias, ignoring case and punctuation.
fn find(name: &str) -> Option<Encoding> {
    // UTF-8 is by far the most common name, so it skips the search.
    if name.eq_ignore_ascii_case("utf8") || name.eq_ignore_ascii_case("utf-8") {
        return Some(Encoding::UTF8);
    }
    // Many names start alike, so their ends tell them apart sooner.
    let last = significant(name).next_back()?;
    let matches = |known: &str| known.as_bytes().ends_with(&[last]) && is_same_name(known, name);
    Encoding::all()
        .find(|encoding| matches(encoding.name()))
        .or_else(|| Encoding::all().find(|encoding| encoding.aliases().any(matches)))
}

/// Finds a name that another program has added a prefix or a suffix to.
#[cold]
fn find_decorated(name: &str) -> Option<Encoding> {
    if let Some((page, option)) = name.split_once(',') {
        return find(&format!(
            "{},{}",
            find(page).or_else(|| find_decorated(page))?,
            option.trim()
        ));
    }
    let name = without_line_ends(name);
    let unmarked = BOM_SUFFIXES.iter().find_map(|suffix| name.strip_suffix(suffix));
    let found = bare_names(unmarked.unwrap_or(&name)).find_map(|bare| find(&bare));
    let found = found.filter(|&found| found != Encoding::AUTO)?;
    if unmarked.is_some() { found.with_bom() } else { Some(found) }
}

/// The significant characters of `name`, without a suffix from [`LINE_END_SUFFIXES`].
fn without_line_ends(name: &str) -> String {
    let name: String = significant(name).map(char::from).collect();
    let bare = LINE_END_SUFFIXES.iter().find_map(|suffix| name.strip_suffix(suffix));
    bare.unwrap_or(&name).to_owned()
}

/// The names to try in the catalogue for `name`: with and without a known prefix, and with the
/// number of a code page rewritten as `cp` and the number.
fn bare_names(name: &str) -> impl Iterator<Item = String> {
    let unprefixed = PREFIXES.split_whitespace().filter_map(|prefix| name.strip_prefix(prefix));
    [name].into_iter().chain(unprefixed).flat_map(|name| {
        let number = CODE_PAGE_PREFIXES.iter().find_map(|prefix| {
            name.strip_prefix(prefix).filter(|rest| rest.bytes().all(|byte| byte.is_ascii_digit()))
        });
        // Oracle writes ISO 8859-15 as ISO8859P15.
        [name.replace("8859p", "8859")]
            .into_iter()
            .chain(number.map(|digits| format!("cp{digits}")))
    })
}

/// Resolves one of [`SETTINGS`] by asking the system. Any other name is an error.
#[cold]
fn ask_system(name: &str) -> Result<Encoding> {
    let setting = SETTINGS.into_iter().find(|setting| is_same_name(setting, name));
    let actual = match (setting.ok_or_else(|| refuse(name))?, platform::ansi_and_oem()) {
        ("locale", _) => platform::locale_encoding(),
        ("ansi", Some((ansi, _))) => ansi,
        (_, Some((_, oem))) => oem,
        (setting, None) => {
            let western = if setting == "ansi" { "windows-1252" } else { "cp437 or cp850" };
            return Err(Error::value(format_args!(
                "the encoding '{setting}' exists only on Windows; name the code page itself, \
                 such as {western}, or use locale"
            )));
        }
    };
    find(&actual).filter(|&found| found != Encoding::AUTO).ok_or_else(|| {
        let actual = actual.escape_debug();
        Error::value(format_args!("unsupported encoding '{actual}', which '{name}' stands for"))
    })
}

/// The error for a name that is not in the catalogue, with a suggestion if a known name is close.
#[cold]
fn refuse(name: &str) -> Error {
    let shown = name.escape_debug();
    let is_unsupported = |bare: String| UNSUPPORTED.split(' ').any(|one| is_same_name(one, &bare));
    if bare_names(&without_line_ends(name)).any(is_unsupported) {
        return Error::value(format_args!("unsupported encoding '{shown}'"));
    }
    match nearest(name) {
        Some(known) => {
            Error::value(format_args!("unknown encoding '{shown}'; did you mean {known}?"))
        }
        None => Error::value(format_args!("unknown encoding '{shown}'")),
    }
}

/// The known name that the fewest edits lead to, if at most a third of `name` has to change.
fn nearest(name: &str) -> Option<&'static str> {
    // Only this much of a name is compared, so that a huge one cannot waste time. No known name is
    // half as long.
    const LONGEST: usize = 64;
    let letters = |name| significant(name).take(LONGEST).map(char::from).collect::<String>();
    let typed = letters(name);
    // Main names come first, and so win a tie.
    let names = Encoding::all().map(Encoding::name);
    names
        .chain(Encoding::all().flat_map(Encoding::aliases))
        .chain(SETTINGS)
        .map(|known| (strsim::osa_distance(&typed, &letters(known)), known))
        .min_by_key(|&(edits, _)| edits)
        .filter(|&(edits, _)| 3 * edits <= typed.len())
        .map(|(_, known)| known)
}
