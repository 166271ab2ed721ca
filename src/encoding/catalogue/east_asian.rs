//! The names of the Japanese, Korean and Chinese encodings.

use super::entry::Meaning::Legacy;
use super::entry::{Entry, entry};
use crate::encoding::codec::Charset::{Big5, Iso2022Jp, MultiByte};
use crate::encoding::codec::{EUC_JP, EUC_KR, GB18030, GBK, SHIFT_JIS};

#[rustfmt::skip]
pub(super) static ENTRIES: &[Entry] = &[
    entry("shift_jis", Legacy(MultiByte(&SHIFT_JIS)),
        "sjis x-sjis cp932 ms932 932 ms_kanji windows-31j windows-932 sjis-win sjis-open \
         csshiftjis cswindows31j x-mac-japanese"),
    entry("euc-jp", Legacy(MultiByte(&EUC_JP)), "x-euc-jp ujis cseucpkdfmtjapanese cp51932 cp20932"),
    entry("iso-2022-jp", Legacy(Iso2022Jp), "csiso2022jp cp50220 cp50221"),
    entry("euc-kr", Legacy(MultiByte(&EUC_KR)),
        "cp949 ms949 mscp949 949 uhc windows-949 korean ksc5601 ksx1001 ks_c_5601-1987 \
         ks_c_5601-1989 iso-ir-149 cseuckr csksc56011987 x-mac-korean cp51949"),
    entry("gbk", Legacy(MultiByte(&GBK)),
        "cp936 ms936 936 windows-936 x-gbk gb2312 gb_2312-80 gb2312-1980 gb13000 euc-cn cn-gb \
         eucgb2312-cn chinese iso-ir-58 csgb2312 csiso58gb231280 x-mac-simp-chinese"),
    entry("gb18030", Legacy(MultiByte(&GB18030)), "gb18030-2000 cp54936"),
    entry("big5", Legacy(Big5 { writes_hkscs: false }),
        "cp950 ms950 950 big5-tw big-five cn-big5 x-x-big5 csbig5 x-mac-trad-chinese"),
    entry("big5-hkscs", Legacy(Big5 { writes_hkscs: true }), "hkscs csbig5hkscs"),
];
