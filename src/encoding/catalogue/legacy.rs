//! The encodings that came before Unicode, with their names: every label of the Encoding Standard,
//! and the names in Python, iconv, IANA's registry and Windows.

use oem_cp::code_table as oem;

use super::encoding::{Entry, entry};
use crate::encoding::codec::{
    BIG5, BIG5_HKSCS, CESU_8, EUC_JP, EUC_KR, GB18030, GBK, MODIFIED_UTF_8, SHIFT_JIS, UTF_7,
    UTF_7_IMAP, iso_2022,
};
use crate::encoding::codec::{CodePage, Source, code_page_tables as tables};

// A macro, because each page needs a static of its own to keep its tables in.
macro_rules! page {
    ($($source:tt)+) => {{
        static PAGE: CodePage = CodePage::new(Source::$($source)+);
        &PAGE
    }};
}

#[rustfmt::skip]
pub(super) static ENTRIES: &[Entry] = &[
    entry("ascii", page!(Ascii),
        "us-ascii us ansi_x3.4-1968 ansi_x3.4-1986 iso646-us iso_646.irv:1991 iso-ir-6 646 cp367 \
         ibm367 csascii cp20127"),

    // ISO 8859
    entry("latin1", page!(Latin1),
        "iso-8859-1 iso_8859-1:1987 iso-ir-100 l1 latin 8859 iso8859 cp819 ibm819 csisolatin1 \
         cp28591 8859_1"),
    entry("iso-8859-2", page!(Standard(encoding_rs::ISO_8859_2)),
        "latin2 l2 iso_8859-2:1987 iso-ir-101 csisolatin2 cp28592 8859_2 cp912 ibm912"),
    entry("iso-8859-3", page!(Standard(encoding_rs::ISO_8859_3)),
        "latin3 l3 iso_8859-3:1988 iso-ir-109 csisolatin3 cp28593 8859_3"),
    entry("iso-8859-4", page!(Standard(encoding_rs::ISO_8859_4)),
        "latin4 l4 iso_8859-4:1988 iso-ir-110 csisolatin4 cp28594 8859_4"),
    entry("iso-8859-5", page!(Standard(encoding_rs::ISO_8859_5)),
        "cyrillic iso_8859-5:1988 iso-ir-144 csisolatincyrillic cp28595 8859_5 cp915 ibm915"),
    entry("iso-8859-6", page!(Standard(encoding_rs::ISO_8859_6)),
        "arabic asmo-708 ecma-114 iso-8859-6-e iso-8859-6-i iso_8859-6:1987 iso-ir-127 \
         csiso88596e csiso88596i csisolatinarabic cp28596 8859_6 cp1089 ibm1089"),
    entry("iso-8859-7", page!(Standard(encoding_rs::ISO_8859_7)),
        "greek greek8 ecma-118 elot_928 sun_eu_greek iso_8859-7:1987 iso_8859-7:2003 iso-ir-126 \
         csisolatingreek cp28597 8859_7 cp813 ibm813"),
    entry("iso-8859-8", page!(Standard(encoding_rs::ISO_8859_8)),
        "hebrew visual iso-8859-8-e iso_8859-8:1988 iso-ir-138 csiso88598e csisolatinhebrew \
         cp28598 8859_8 cp916 ibm916"),
    entry("iso-8859-8-i", page!(Standard(encoding_rs::ISO_8859_8_I)),
        "logical csiso88598i cp38598"),
    entry("iso-8859-9", page!(IsoWithin(encoding_rs::WINDOWS_1254)),
        "latin5 l5 iso_8859-9:1989 iso-ir-148 csisolatin5 cp28599 8859_9 cp920 ibm920 ecma-128 \
         ts-5881"),
    entry("iso-8859-10", page!(Standard(encoding_rs::ISO_8859_10)),
        "latin6 l6 iso_8859-10:1992 iso-ir-157 csisolatin6"),
    entry("iso-8859-11", page!(IsoWithin(encoding_rs::WINDOWS_874)), "thai iso_8859-11:2001"),
    entry("iso-8859-13", page!(Standard(encoding_rs::ISO_8859_13)),
        "latin7 l7 iso-ir-179 cp28603 baltic cp921 ibm921"),
    entry("iso-8859-14", page!(Standard(encoding_rs::ISO_8859_14)),
        "latin8 l8 iso-celtic iso_8859-14:1998 iso-ir-199"),
    entry("iso-8859-15", page!(Standard(encoding_rs::ISO_8859_15)),
        "latin9 l9 iso_8859-15:1998 iso-ir-203 csisolatin9 cp28605"),
    entry("iso-8859-16", page!(Standard(encoding_rs::ISO_8859_16)),
        "latin10 l10 iso_8859-16:2001 iso-ir-226"),

    // Windows
    entry("windows-874", page!(Standard(encoding_rs::WINDOWS_874)),
        "cp874 dos-874 874 tis-620 tis620-0 tis620.2529-0 tis620.2529-1 tis620.2533-0 iso-ir-166 \
         ibm874"),
    entry("windows-1250", page!(Standard(encoding_rs::WINDOWS_1250)), "cp1250 x-cp1250 1250 ms-ee"),
    entry("windows-1251", page!(Standard(encoding_rs::WINDOWS_1251)),
        "cp1251 x-cp1251 1251 ms-cyrl"),
    entry("windows-1252", page!(Standard(encoding_rs::WINDOWS_1252)),
        "cp1252 x-cp1252 1252 ms-ansi"),
    entry("windows-1253", page!(Standard(encoding_rs::WINDOWS_1253)),
        "cp1253 x-cp1253 1253 ms-greek"),
    entry("windows-1254", page!(Standard(encoding_rs::WINDOWS_1254)),
        "cp1254 x-cp1254 1254 ms-turk"),
    entry("windows-1255", page!(Standard(encoding_rs::WINDOWS_1255)),
        "cp1255 x-cp1255 1255 ms-hebr"),
    entry("windows-1256", page!(Standard(encoding_rs::WINDOWS_1256)),
        "cp1256 x-cp1256 1256 ms-arab"),
    entry("windows-1257", page!(Standard(encoding_rs::WINDOWS_1257)),
        "cp1257 x-cp1257 1257 winbaltrim"),
    entry("windows-1258", page!(Standard(encoding_rs::WINDOWS_1258)), "cp1258 x-cp1258 1258"),

    // DOS
    entry("cp437", page!(Dos(&oem::DECODING_TABLE_CP437)), "ibm437 437 cspc8codepage437"),
    entry("cp720", page!(Dos(&oem::DECODING_TABLE_CP720)), "ibm720 720 dos-720"),
    entry("cp737", page!(Dos(&oem::DECODING_TABLE_CP737)), "ibm737 737"),
    entry("cp775", page!(Dos(&oem::DECODING_TABLE_CP775)), "ibm775 775 cspc775baltic"),
    entry("cp850", page!(Dos(&oem::DECODING_TABLE_CP850)), "ibm850 850 cspc850multilingual"),
    entry("cp852", page!(Dos(&oem::DECODING_TABLE_CP852)), "ibm852 852 cspcp852"),
    entry("cp855", page!(Dos(&oem::DECODING_TABLE_CP855)), "ibm855 855 csibm855"),
    entry("cp856", page!(Table(&tables::CP856)), "ibm856 856 csibm856"),
    entry("cp857", page!(DosWithGaps(&oem::DECODING_TABLE_CP857)), "ibm857 857 csibm857"),
    entry("cp858", page!(Dos(&oem::DECODING_TABLE_CP858)),
        "ibm858 858 ibm00858 cp00858 ccsid00858 pc-multilingual-850+euro csibm858 csibm00858 \
         cspc858multilingual"),
    entry("cp860", page!(Dos(&oem::DECODING_TABLE_CP860)), "ibm860 860 csibm860"),
    entry("cp861", page!(Dos(&oem::DECODING_TABLE_CP861)), "ibm861 861 cp-is csibm861 cpibm861"),
    entry("cp862", page!(Dos(&oem::DECODING_TABLE_CP862)), "ibm862 862 dos-862 cspc862latinhebrew"),
    entry("cp863", page!(Dos(&oem::DECODING_TABLE_CP863)), "ibm863 863 csibm863"),
    entry("cp864", page!(Table(&tables::CP864)), "ibm864 864 csibm864"),
    entry("cp865", page!(Dos(&oem::DECODING_TABLE_CP865)), "ibm865 865 csibm865"),
    entry("ibm866", page!(Standard(encoding_rs::IBM866)), "cp866 866 csibm866"),
    entry("cp869", page!(Table(&tables::CP869)), "ibm869 869 cp-gr csibm869"),
    entry("cp1006", page!(Table(&tables::CP1006)), "ibm1006 1006"),
    entry("cp1125", page!(Table(&tables::CP1125)), "ibm1125 1125 cp866u ruscii ibm848"),

    // Classic Mac OS
    entry("macintosh", page!(Standard(encoding_rs::MACINTOSH)),
        "mac mac-roman x-mac-roman csmacintosh cp10000"),
    entry("x-mac-cyrillic", page!(Standard(encoding_rs::X_MAC_CYRILLIC)),
        "mac-cyrillic mac-uk mac-ukrainian x-mac-ukrainian ms-mac-cyrillic cp10007"),
    entry("mac-arabic", page!(Table(&tables::MAC_ARABIC)), "x-mac-arabic cp10004"),
    entry("mac-croatian", page!(Table(&tables::MAC_CROATIAN)), "x-mac-croatian cp10082"),
    entry("mac-farsi", page!(Table(&tables::MAC_FARSI)), "x-mac-farsi"),
    entry("mac-greek", page!(Table(&tables::MAC_GREEK)), "x-mac-greek cp10006"),
    entry("mac-iceland", page!(Table(&tables::MAC_ICELAND)),
        "mac-icelandic mac-is x-mac-icelandic cp10079"),
    entry("mac-latin2", page!(Table(&tables::MAC_LATIN2)),
        "mac-centraleurope mac-centeuro mac-ce x-mac-ce cp1282 cp10029"),
    entry("mac-romanian", page!(Table(&tables::MAC_ROMANIAN)),
        "mac-romania x-mac-romanian cp10010"),
    entry("mac-turkish", page!(Table(&tables::MAC_TURKISH)), "x-mac-turkish cp10081"),

    // EBCDIC
    entry("cp037", page!(Table(&tables::CP037)),
        "ibm037 037 cp37 ibm37 ebcdic-cp-us ebcdic-cp-ca ebcdic-cp-nl ebcdic-cp-wt csibm037 ibm039 \
         cp282 cp1070"),
    entry("cp273", page!(Table(&tables::CP273)), "ibm273 273 csibm273 cp20273"),
    entry("cp424", page!(Table(&tables::CP424)), "ibm424 424 ebcdic-cp-he csibm424 cp20424"),
    entry("cp500", page!(Table(&tables::CP500)),
        "ibm500 500 500v1 ebcdic-cp-be ebcdic-cp-ch csibm500 cp1084"),
    entry("cp875", page!(Table(&tables::CP875)), "ibm875 875 ebcdic-greek"),
    entry("cp1026", page!(Table(&tables::CP1026)), "ibm1026 1026 csibm1026"),
    entry("cp1047", page!(Table(&tables::CP1047)), "ibm1047 1047 ibm01047 csibm1047"),
    entry("cp1140", page!(Table(&tables::CP1140)),
        "ibm1140 1140 ibm01140 cp01140 ccsid01140 ebcdic-us-37+euro csibm1140 csibm01140"),
    entry("cp037,swaplfnl", page!(SwappedLfNl(&tables::CP037)), ""),
    entry("cp273,swaplfnl", page!(SwappedLfNl(&tables::CP273)), ""),
    entry("cp424,swaplfnl", page!(SwappedLfNl(&tables::CP424)), ""),
    entry("cp500,swaplfnl", page!(SwappedLfNl(&tables::CP500)), ""),
    entry("cp875,swaplfnl", page!(SwappedLfNl(&tables::CP875)), ""),
    entry("cp1026,swaplfnl", page!(SwappedLfNl(&tables::CP1026)), ""),
    entry("cp1047,swaplfnl", page!(SwappedLfNl(&tables::CP1047)), ""),
    entry("cp1140,swaplfnl", page!(SwappedLfNl(&tables::CP1140)), ""),

    // Others
    entry("koi8-r", page!(Standard(encoding_rs::KOI8_R)), "koi8 koi cskoi8r cp20866"),
    entry("koi8-u", page!(Standard(encoding_rs::KOI8_U)), "koi8-ru cskoi8u cp21866"),
    entry("koi8-t", page!(Table(&tables::KOI8_T)), ""),
    entry("kz1048", page!(Table(&tables::KZ1048)), "rk1048 strk1048-2002 cskz1048"),
    entry("ptcp154", page!(Table(&tables::PTCP154)), "pt154 cp154 cyrillic-asian csptcp154"),
    entry("hp-roman8", page!(Table(&tables::HP_ROMAN8)), "roman8 r8 cp1051 ibm1051 cshproman8"),
    entry("palmos", page!(Table(&tables::PALMOS)), ""),
    entry("x-user-defined", page!(Standard(encoding_rs::X_USER_DEFINED)), ""),

    // Japanese, Korean and Chinese
    entry("shift_jis", &SHIFT_JIS,
        "sjis x-sjis cp932 ms932 932 ms_kanji windows-31j windows-932 sjis-win sjis-open \
         csshiftjis cswindows31j x-mac-japanese"),
    entry("euc-jp", &EUC_JP, "x-euc-jp ujis cseucpkdfmtjapanese cp51932 cp20932"),
    entry("iso-2022-jp", &iso_2022::ISO_2022_JP, "csiso2022jp cp50220"),
    entry("cp50221", &iso_2022::CP50221, ""),
    entry("euc-kr", &EUC_KR,
        "cp949 ms949 mscp949 949 uhc windows-949 korean ksc5601 ksx1001 ks_c_5601-1987 \
         ks_c_5601-1989 iso-ir-149 cseuckr csksc56011987 x-mac-korean cp51949"),
    entry("gbk", &GBK,
        "cp936 ms936 936 windows-936 x-gbk gb2312 gb_2312-80 gb2312-1980 gb13000 euc-cn cn-gb \
         eucgb2312-cn chinese iso-ir-58 csgb2312 csiso58gb231280 x-mac-simp-chinese"),
    entry("gb18030", &GB18030, "gb18030-2000 cp54936"),
    entry("big5", &BIG5,
        "cp950 ms950 950 big5-tw big-five cn-big5 x-x-big5 csbig5 x-mac-trad-chinese"),
    entry("big5-hkscs", &BIG5_HKSCS, "hkscs csbig5hkscs"),

    // Forms of Unicode that have no BOM, and so are treated as legacy encodings
    entry("utf-7", &UTF_7, "u7 unicode-1-1-utf-7 csunicode11utf7 cp65000"),
    entry("utf-7-imap", &UTF_7_IMAP, "imap-utf-7 utf7-imap imap4-utf-7 imap-mailbox-name"),
    entry("cesu-8", &CESU_8, "cscesu8"),
    entry("mutf-8", &MODIFIED_UTF_8, "modified-utf-8 java-modified-utf-8 java-utf-8"),
];

#[cfg(feature = "rare-cjk")]
#[rustfmt::skip]
pub(super) static RARE_ENTRIES: &[Entry] = {
    use crate::encoding::codec::{hz, jis_x_0213, johab};
    &[
        entry("shift_jis_2004", &jis_x_0213::SHIFT_JIS_2004, "sjis-2004"),
        entry("shift_jisx0213", &jis_x_0213::SHIFT_JISX0213, "sjisx0213"),
        entry("euc-jis-2004", &jis_x_0213::EUC_JIS_2004, "jisx0213"),
        entry("euc-jisx0213", &jis_x_0213::EUC_JISX0213, ""),
        // Of the forms of ISO 2022 that can read a text, `auto` takes the first.
        entry("iso-2022-jp-1", &iso_2022::rare::JP_1, ""),
        entry("iso-2022-jp-2", &iso_2022::rare::JP_2, "csiso2022jp2"),
        entry("iso-2022-jp-3", &iso_2022::rare::JP_3, ""),
        entry("iso-2022-jp-2004", &iso_2022::rare::JP_2004, ""),
        entry("iso-2022-jp-ext", &iso_2022::rare::JP_EXT, ""),
        entry("iso-2022-kr", &iso_2022::rare::KR, "csiso2022kr cp50225"),
        entry("hz", &hz::Hz, "hz-gb hz-gb-2312 cp52936"),
        entry("johab", &johab::JOHAB, "cp1361 ms1361 mscp1361"),
    ]
};

#[cfg(not(feature = "rare-cjk"))]
pub(super) static RARE_ENTRIES: &[Entry] = &[];
