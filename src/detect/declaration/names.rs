//! What a name means in each syntax, and how each syntax spells an encoding.

use super::Syntax;
use crate::encoding::Encoding;

/// Pairs of a name in one syntax and the name in the catalogue. If an encoding has several pairs,
/// the first one gives the name to write.
type Spellings = &'static [(&'static str, &'static str)];

/// IANA's names, for XML and the web.
const IANA: Spellings = &[
    ("UTF-8", "utf8"),
    ("UTF-16", "utf16"),
    ("UTF-16LE", "utf16le"),
    ("UTF-16BE", "utf16be"),
    ("UTF-32", "utf32"),
    ("UTF-32LE", "utf32le"),
    ("UTF-32BE", "utf32be"),
    ("US-ASCII", "ascii"),
    ("ISO-8859-1", "latin1"),
    ("Shift_JIS", "shift_jis"),
];

/// XML parsers take `Shift_JIS` and `EUC-KR` strictly. Those lack characters that this library
/// writes under the same names, so Microsoft's supersets are declared instead.
const XML: Spellings = &[("Windows-31J", "shift_jis"), ("CP949", "euc-kr")];

/// Names that Python, Ruby and Emacs all know, or at least Python and Ruby. Their `shift_jis`,
/// `euc-kr` and `big5` lack characters that this library writes, so Microsoft's supersets are
/// declared instead.
const CODING: Spellings = &[
    ("utf-8", "utf8"),
    ("us-ascii", "ascii"),
    ("iso-8859-1", "latin1"),
    ("iso-8859-8", "iso-8859-8-i"),
    ("cp874", "windows-874"),
    ("cp866", "ibm866"),
    ("cp932", "shift_jis"),
    ("cp949", "euc-kr"),
    ("cp950", "big5"),
    ("macroman", "macintosh"),
    ("maccyrillic", "x-mac-cyrillic"),
];

/// The names that gettext takes on every system.
const GETTEXT: &str = "\
    UTF-8 US-ASCII ISO-8859-1 ISO-8859-2 ISO-8859-3 ISO-8859-4 ISO-8859-5 ISO-8859-6 ISO-8859-7 \
    ISO-8859-8 ISO-8859-9 ISO-8859-13 ISO-8859-14 ISO-8859-15 KOI8-R KOI8-U KOI8-T CP850 CP866 \
    CP874 CP932 CP949 CP950 CP1250 CP1251 CP1252 CP1253 CP1254 CP1255 CP1256 CP1257 EUC-JP \
    BIG5-HKSCS GBK GB18030";

const INPUTENC: Spellings = &[
    ("utf8", "utf8"),
    ("utf8x", "utf8"),
    ("ascii", "ascii"),
    ("latin1", "latin1"),
    ("latin2", "iso-8859-2"),
    ("latin3", "iso-8859-3"),
    ("latin4", "iso-8859-4"),
    ("latin5", "iso-8859-9"),
    ("latin9", "iso-8859-15"),
    ("latin10", "iso-8859-16"),
    ("iso88595", "iso-8859-5"),
    ("cp1250", "windows-1250"),
    ("cp1251", "windows-1251"),
    ("cp1252", "windows-1252"),
    ("ansinew", "windows-1252"),
    ("cp1257", "windows-1257"),
    ("cp437", "cp437"),
    ("cp437de", "cp437"),
    ("cp850", "cp850"),
    ("cp852", "cp852"),
    ("cp855", "cp855"),
    ("cp858", "cp858"),
    ("cp865", "cp865"),
    ("cp866", "ibm866"),
    ("koi8-r", "koi8-r"),
    ("koi8-u", "koi8-u"),
    ("applemac", "macintosh"),
    ("macce", "mac-latin2"),
    ("maccyr", "x-mac-cyrillic"),
];

const GEDCOM: Spellings = &[
    ("UTF-8", "utf8"),
    ("UNICODE", "utf16"),
    ("UNICODE", "utf16le"),
    ("UNICODE", "utf16be"),
    ("ASCII", "ascii"),
    ("ANSI", "windows-1252"),
    ("WINDOWS", "windows-1252"),
    ("IBM WINDOWS", "windows-1252"),
    ("IBMPC", "cp437"),
    ("IBM", "cp437"),
    ("MSDOS", "cp437"),
    ("MACINTOSH", "macintosh"),
];

/// The code pages whose number is not the first `cp` name in the catalogue.
const CODE_PAGES: Spellings = &[("20127", "ascii"), ("28591", "latin1")];

/// Words that stand where a name would, and leave the encoding open.
const PLACEHOLDERS: [&str; 14] = [
    "auto",
    "locale",
    "ansi",
    "oem",
    "default",
    "none",
    "null",
    "unknown",
    "undefined",
    "undecided",
    "binary",
    "ascii-8bit",
    "raw-text",
    "no-conversion",
];

pub(super) fn is_placeholder(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    PLACEHOLDERS.contains(&&*name) || name.contains("charset") || name.contains("encoding")
}

impl Syntax {
    /// The name for `encoding` that the readers of this syntax accept, if they can read it at all.
    pub fn spelling(self, encoding: Encoding) -> Option<String> {
        let name = match encoding.name() {
            "auto" => return None,
            "utf8bom" => "utf8",
            "utf16bebom" => "utf16",
            "utf32bebom" => "utf32",
            name => name,
        };
        let listed = |list: Spellings| list.iter().find(|pair| pair.1 == name).map(|pair| pair.0);
        let iana = listed(IANA).unwrap_or(name);
        let narrow = encoding.has_ascii_letters().then(|| listed(CODING).unwrap_or(name));
        match self {
            Self::Xml => Some(listed(XML).unwrap_or(iana).into()),
            Self::Mention => Some(iana.into()),
            Self::Html | Self::Css => {
                encoding_rs::Encoding::for_label(iana.as_bytes()).map(|_| iana.to_ascii_lowercase())
            }
            Self::Coding => narrow.map(Into::into),
            // gettext fails on a file with a BOM.
            Self::Gettext if encoding.name() == "utf8bom" => None,
            Self::Gettext => {
                let name = narrow?.to_ascii_uppercase().replace("WINDOWS-", "CP");
                GETTEXT.split(' ').any(|known| known == name).then_some(name)
            }
            Self::CodePage => {
                let number = |name: &'static str| {
                    name.strip_prefix("cp").filter(|digits| digits.parse::<u16>().is_ok())
                };
                let same = narrow.and(Encoding::named(name))?;
                let known = || [name].into_iter().chain(same.aliases()).find_map(number);
                listed(CODE_PAGES).or_else(known).map(Into::into)
            }
            Self::Inputenc => listed(INPUTENC).map(Into::into),
            Self::Gedcom => listed(GEDCOM).map(Into::into),
        }
    }

    /// The encoding that `name` stands for in this syntax, if this library has it.
    pub(super) fn meaning(self, name: &str) -> Option<Encoding> {
        let own = match self {
            Self::Inputenc | Self::Mention => INPUTENC,
            Self::Gedcom => GEDCOM,
            _ => &[],
        };
        match own.iter().find(|pair| pair.0.eq_ignore_ascii_case(name)) {
            Some((_, name)) => Encoding::named(name),
            // Emacs has several of these, such as `utf-8-auto`, and Python takes any.
            None if self == Self::Coding && name.contains("utf-8") => {
                Encoding::named(name).or(Some(Encoding::UTF8))
            }
            None => Encoding::named(name).filter(|&found| found != Encoding::AUTO),
        }
    }
}
