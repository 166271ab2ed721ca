//! The table of encodings and their other spellings: every label of the Encoding Standard, and the
//! usual names in iconv, Python and Windows.

use oem_cp::code_table::{DECODING_TABLE_CP437, DECODING_TABLE_CP850};

use super::Endian::{Big, Little};
use super::memo::Memo;
use super::names::Meaning;
use super::single_byte::{CodePage, Source};
use super::{Bom, Charset};

pub(super) struct Entry {
    pub(super) name: &'static str,
    pub(super) meaning: Meaning,
    /// Separated by spaces.
    pub(super) aliases: &'static str,
}

const fn entry(name: &'static str, meaning: Meaning, aliases: &'static str) -> Entry {
    Entry { name, meaning, aliases }
}

// These are macros because each encoding needs a static of its own to keep its tables in.
macro_rules! memo {
    () => {{
        static MEMO: Memo = Memo::new();
        &MEMO
    }};
}

macro_rules! multi_byte {
    ($encoding:expr) => {
        Meaning::Legacy(Charset::MultiByte($encoding, memo!()))
    };
}

macro_rules! code_page {
    ($($source:tt)+) => {{
        static PAGE: CodePage = CodePage::new(Source::$($source)+);
        Meaning::Legacy(Charset::SingleByte(&PAGE))
    }};
}

/// The labels of the Encoding Standard's `replacement` encoding, which decodes nothing.
pub(super) const REFUSED: &str =
    "replacement hz-gb-2312 iso-2022-cn iso-2022-cn-ext iso-2022-kr csiso2022kr";

pub(super) static AUTO: Entry = entry("auto", Meaning::Auto, "");
pub(super) static UTF8: Entry = entry(
    "utf8",
    Meaning::Unicode(Charset::Utf8, Bom::Utf8),
    "u8 cp65001 unicode-1-1-utf-8 unicode20utf8 x-unicode20utf8",
);
pub(super) static UTF16LE: Entry = entry(
    "utf16le",
    Meaning::Unicode(Charset::Utf16(Little), Bom::Utf16Le),
    "ucs-2 ucs-2le unicode unicodefeff csunicode iso-10646-ucs-2 cp1200",
);
pub(super) static UTF16BE: Entry = entry(
    "utf16be",
    Meaning::Unicode(Charset::Utf16(Big), Bom::Utf16Be),
    "ucs-2be unicodefffe cp1201",
);
pub(super) static UTF32LE: Entry =
    entry("utf32le", Meaning::Unicode(Charset::Utf32(Little), Bom::Utf32Le), "ucs-4le cp12000");
pub(super) static UTF32BE: Entry =
    entry("utf32be", Meaning::Unicode(Charset::Utf32(Big), Bom::Utf32Be), "ucs-4be cp12001");

#[rustfmt::skip]
pub(super) static ALL: &[&Entry] = &[
    &AUTO, &UTF8, &UTF16LE, &UTF16BE, &UTF32LE, &UTF32BE,
    &entry("utf8bom", Meaning::Marked(&[Bom::Utf8]), "utf-8-sig"),
    &entry("utf16", Meaning::Marked(&[Bom::Utf16Le, Bom::Utf16Be]), "u16"),
    &entry("utf32", Meaning::Marked(&[Bom::Utf32Le, Bom::Utf32Be]), "u32"),
    &entry("ascii", code_page!(Ascii), "us-ascii ansi_x3.4-1968 iso646-us 646 cp367 cp20127"),
    &entry("latin1", code_page!(Latin1),
        "iso-8859-1 iso_8859-1:1987 iso-ir-100 l1 latin 8859 cp819 ibm819 csisolatin1 cp28591"),
    &entry("iso-8859-2", code_page!(Standard(encoding_rs::ISO_8859_2)),
        "latin2 l2 iso_8859-2:1987 iso-ir-101 csisolatin2 cp28592"),
    &entry("iso-8859-3", code_page!(Standard(encoding_rs::ISO_8859_3)),
        "latin3 l3 iso_8859-3:1988 iso-ir-109 csisolatin3 cp28593"),
    &entry("iso-8859-4", code_page!(Standard(encoding_rs::ISO_8859_4)),
        "latin4 l4 iso_8859-4:1988 iso-ir-110 csisolatin4 cp28594"),
    &entry("iso-8859-5", code_page!(Standard(encoding_rs::ISO_8859_5)),
        "cyrillic iso_8859-5:1988 iso-ir-144 csisolatincyrillic cp28595"),
    &entry("iso-8859-6", code_page!(Standard(encoding_rs::ISO_8859_6)),
        "arabic asmo-708 ecma-114 iso-8859-6-e iso-8859-6-i iso_8859-6:1987 iso-ir-127 \
         csiso88596e csiso88596i csisolatinarabic cp28596"),
    &entry("iso-8859-7", code_page!(Standard(encoding_rs::ISO_8859_7)),
        "greek greek8 ecma-118 elot_928 sun_eu_greek iso_8859-7:1987 iso-ir-126 csisolatingreek \
         cp28597"),
    &entry("iso-8859-8", code_page!(Standard(encoding_rs::ISO_8859_8)),
        "hebrew visual iso-8859-8-e iso_8859-8:1988 iso-ir-138 csiso88598e csisolatinhebrew \
         cp28598"),
    &entry("iso-8859-8-i", code_page!(Standard(encoding_rs::ISO_8859_8_I)),
        "logical csiso88598i cp38598"),
    &entry("iso-8859-9", code_page!(IsoWithin(encoding_rs::WINDOWS_1254)),
        "latin5 l5 iso_8859-9:1989 iso-ir-148 csisolatin5 cp28599"),
    &entry("iso-8859-10", code_page!(Standard(encoding_rs::ISO_8859_10)),
        "latin6 l6 iso-ir-157 csisolatin6"),
    &entry("iso-8859-11", code_page!(IsoWithin(encoding_rs::WINDOWS_874)), "thai"),
    &entry("iso-8859-13", code_page!(Standard(encoding_rs::ISO_8859_13)), "latin7 l7 cp28603"),
    &entry("iso-8859-14", code_page!(Standard(encoding_rs::ISO_8859_14)), "latin8 l8 iso-celtic"),
    &entry("iso-8859-15", code_page!(Standard(encoding_rs::ISO_8859_15)),
        "latin9 l9 csisolatin9 cp28605"),
    &entry("iso-8859-16", code_page!(Standard(encoding_rs::ISO_8859_16)), "latin10 l10"),
    &entry("windows-874", code_page!(Standard(encoding_rs::WINDOWS_874)), "cp874 dos-874 tis-620"),
    &entry("windows-1250", code_page!(Standard(encoding_rs::WINDOWS_1250)),
        "cp1250 x-cp1250 1250 ms-ee"),
    &entry("windows-1251", code_page!(Standard(encoding_rs::WINDOWS_1251)),
        "cp1251 x-cp1251 1251 ms-cyrl"),
    &entry("windows-1252", code_page!(Standard(encoding_rs::WINDOWS_1252)),
        "cp1252 x-cp1252 1252 ms-ansi"),
    &entry("windows-1253", code_page!(Standard(encoding_rs::WINDOWS_1253)),
        "cp1253 x-cp1253 1253 ms-greek"),
    &entry("windows-1254", code_page!(Standard(encoding_rs::WINDOWS_1254)),
        "cp1254 x-cp1254 1254 ms-turk"),
    &entry("windows-1255", code_page!(Standard(encoding_rs::WINDOWS_1255)),
        "cp1255 x-cp1255 1255 ms-hebr"),
    &entry("windows-1256", code_page!(Standard(encoding_rs::WINDOWS_1256)),
        "cp1256 x-cp1256 1256 ms-arab"),
    &entry("windows-1257", code_page!(Standard(encoding_rs::WINDOWS_1257)),
        "cp1257 x-cp1257 1257 winbaltrim"),
    &entry("windows-1258", code_page!(Standard(encoding_rs::WINDOWS_1258)), "cp1258 x-cp1258 1258"),
    &entry("cp437", code_page!(Dos(&DECODING_TABLE_CP437)), "ibm437 437 cspc8codepage437"),
    &entry("cp850", code_page!(Dos(&DECODING_TABLE_CP850)), "ibm850 850 cspc850multilingual"),
    &entry("ibm866", code_page!(Standard(encoding_rs::IBM866)), "cp866 866 csibm866"),
    &entry("koi8-r", code_page!(Standard(encoding_rs::KOI8_R)), "koi8 koi cskoi8r cp20866"),
    &entry("koi8-u", code_page!(Standard(encoding_rs::KOI8_U)), "koi8-ru cp21866"),
    &entry("macintosh", code_page!(Standard(encoding_rs::MACINTOSH)),
        "mac mac-roman x-mac-roman csmacintosh cp10000"),
    &entry("x-mac-cyrillic", code_page!(Standard(encoding_rs::X_MAC_CYRILLIC)),
        "mac-cyrillic x-mac-ukrainian cp10007"),
    &entry("x-user-defined", code_page!(Standard(encoding_rs::X_USER_DEFINED)), ""),
    &entry("shift_jis", multi_byte!(encoding_rs::SHIFT_JIS),
        "sjis x-sjis cp932 ms932 932 ms_kanji windows-31j windows-932 csshiftjis"),
    &entry("euc-jp", multi_byte!(encoding_rs::EUC_JP), "x-euc-jp ujis cseucpkdfmtjapanese cp51932"),
    &entry("iso-2022-jp", Meaning::Legacy(Charset::Iso2022Jp), "csiso2022jp cp50220"),
    &entry("euc-kr", multi_byte!(encoding_rs::EUC_KR),
        "cp949 ms949 949 uhc windows-949 korean ksc5601 ks_c_5601-1987 ks_c_5601-1989 \
         iso-ir-149 cseuckr csksc56011987 cp51949"),
    &entry("gbk", multi_byte!(encoding_rs::GBK),
        "cp936 ms936 936 windows-936 x-gbk gb2312 gb_2312-80 euc-cn chinese iso-ir-58 csgb2312 \
         csiso58gb231280"),
    &entry("gb18030", multi_byte!(encoding_rs::GB18030), "cp54936"),
    &entry("big5", Meaning::Legacy(Charset::Big5(memo!())),
        "cp950 ms950 950 big5-hkscs big5-tw big-five cn-big5 x-x-big5 csbig5"),
];
