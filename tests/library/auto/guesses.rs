//! Legacy encodings, and doubt about them. The texts are model-written.

use uncil_io::{Certainty, Errors};

use super::support::{as_files, as_streams, auto, in_every_way, saved};
use crate::support::{all, over};

#[track_caller]
fn assert_recognised(encodings: &str, text: &str) {
    for encoding in encodings.split(' ') {
        for mut file in in_every_way(&saved(encoding, text)) {
            assert_eq!(all(&mut file), text, "{encoding} as {}", file.getencoding());
            assert_eq!(file.certainty(), Certainty::Guess, "{text}");
        }
    }
}

fn names(bytes: &[u8]) -> Vec<&'static str> {
    let mut file = over(bytes, auto().errors(Errors::Replace));
    all(&mut file);
    let alternatives = file.alternatives().iter().map(|encoding| encoding.name());
    [file.getencoding()].into_iter().chain(alternatives).collect()
}

#[test]
fn one_sentence_is_enough() {
    let sentences = [
        ("cp1252 latin9 mac cp850", "Un gâteau à la fraise et deux cafés crème, déjà prêts."),
        ("latin9", "Le café coûte 3 € et le bœuf 15 €."),
        ("cp1252 cp437 mac", "Die Fähre fährt früh über den großen See."),
        ("cp1252 cp850 mac", "Nesër në mëngjes do të shkojmë në qytet për të blerë bukë."),
        ("cp1252", "Tha an t-sìde brèagha an-diugh agus tha sinn a' dol dhan bhùth."),
        ("cp1252 cp861", "Þetta er góður dagur til að fara út að ganga."),
        (
            "cp1250 latin2 cp852 mac-latin2",
            "Dnes je hezký den a půjdeme ven, protože včera pršelo.",
        ),
        ("cp1250 latin2 cp852", "Wczoraj wieczorem poszliśmy z siostrą nad rzekę."),
        ("cp1250 cp852", "Mâine dimineaţă plecăm la munte şi rămânem acolo."),
        ("cp1257 latin4 cp775", "Rytoj važiuosime į kaimą aplankyti senelių."),
        ("cp1254 cp857", "Yarın sabah erkenden çarşıya gideceğiz."),
        ("cp1258", "Hôm nay trơ\u{300}i đe\u{323}p, chúng tôi đi chơi vơ\u{301}i ba\u{323}n."),
        ("cp1253 iso-8859-7 cp737 cp869", "Άνοιξε το παράθυρο για να μπει καθαρός αέρας."),
        (
            "cp1251 koi8-r cp866 iso-8859-5 mac-cyrillic cp855",
            "Паром отошёл в шесть утра, Яша спал.",
        ),
        ("cp1251 koi8-u cp1125", "Її брат щодня їздить до Києва і назад."),
        ("cp1251 iso-8859-5", "Јуче смо ишли на пијацу и купили воће и поврће."),
        ("kz1048 ptcp154", "Бүгін ауа райы өте жақсы, біз қалаға барамыз."),
        ("koi8-t", "Имрӯз ҳаво хеле хуб аст ва мо ба қишлоқ меравем."),
        ("cp1255 cp862", "המעבורת יצאה בשש בבוקר והים היה שקט."),
        ("cp1256 iso-8859-6 cp720", "غادرت السفينة الميناء في الساعة السادسة صباحا."),
        ("cp874", "เรือออกจากท่าตอนหกโมงเช้า"),
        ("shift_jis euc-jp iso-2022-jp", "毎日の作業の内容をここに書きます。"),
        ("euc-kr", "배는 아침 여섯 시에 떠났습니다."),
        ("gbk", "渡轮在早上六点起航，海面很平静。"),
        ("big5 gbk", "渡輪在早上六點起航，海面很平靜。"),
        ("cp037 cp500", "THIS IS THE FIRST RECORD of the monthly report [draft]!"),
        ("cp500", "Home | News | About the company"),
        ("cp273", "Die Fähre fährt früh über den großen See."),
    ];
    for (encodings, sentence) in sentences {
        assert_recognised(encodings, &format!("{sentence}\r\n"));
    }
}

#[test]
fn signs_and_names_in_english_are_western() {
    let cells = "£24.99|3 m³|40 µm|¥800|21°C|±0.5|1½|© 2004|“new”|5–9|it’s|Acme™|François|Muñoz|9 €|Ø40|5 Å|ƒ20";
    for cell in cells.split('|') {
        for rows in [1, 500] {
            assert_recognised(
                "cp1252",
                &format!("item,value\n{}", format!("lamp,{cell}\n").repeat(rows)),
            );
        }
    }
}

#[test]
fn text_that_is_not_prose_is_recognised() {
    let texts = [
        ("cp1251 koi8-r cp866", "ИВАНОВ ПЁТР СЕРГЕЕВИЧ;МОСКВА;ОПЛАТА ПО СЧЕТУ\n"),
        ("cp1250 latin2", "id;name\n1;Wiśniewski\n2;Dąbrowska\n3;Łukasz\n"),
        ("shift_jis euc-jp", "1;斉藤 千代\n2;加藤 春香\n3;村上 稔\n"),
        // The first name is valid UTF-8 by chance.
        ("gbk", "1;叶倩\n2;廉洁\n3;牛岩\n"),
        ("koi8-r", "Вчера мы смотрели фильм ╚Паром╩, а потом ≈ долго гуляли по городу.\n"),
        ("big5", "渡輪在早上六點起航\x08\x06，海面很平靜\x05，我們今天早上在這裡等你。"),
        ("cp437", "╔══════╗\n║ Menu ║\n╚══════╝\n"),
        ("cp866", "┌──────┬─────┐\n│ Файл │ Вид │\n└──────┴─────┘\n"),
        ("shift_jis", "1,ﾔﾏﾀﾞ ﾀﾛｳ,ﾄｳｷｮｳ\n2,ｽｽﾞｷ ﾊﾅｺ,ｵｵｻｶ\n"),
        // Stored from left to right.
        ("iso-8859-8", ".טקש היה םיהו רקובב ששב האצי תרובעמה\n"),
    ];
    for (encodings, text) in texts {
        assert_recognised(encodings, text);
    }
}

#[test]
fn markup_does_not_outvote_the_text() {
    let markup = "<div class=\"main content\"><a href=\"/news\">Read the latest news</a></div>\n";
    let page = format!("{0}<p>Příliš mnoho práce škodí zdraví.</p>\n{0}", markup.repeat(300));
    assert_recognised("cp1250 latin2", &page);
}

#[test]
fn a_declared_charset_settles_a_close_call_but_not_a_clear_one() {
    let page = |charset: &str, body: &[u8]| {
        let head = format!("<meta charset=\"{charset}\">\n{}", "<br>\n".repeat(2000));
        names(&[head.as_bytes(), body].concat())[0]
    };
    assert_eq!(page("ISO-8859-2", b"x\xE8\n"), "iso-8859-2");
    assert_eq!(page("iso-8859-1", b"x\xE8\n"), "windows-1252");
    assert_eq!(page("windows-1250", &saved("koi8-r", "Паром отошёл в шесть утра.")), "koi8-r");
}

#[test]
fn the_name_is_of_an_encoding_that_can_write_the_text_back() {
    assert_eq!(names(&saved("gb18030", "渡轮在早上六点起航。")), ["gbk"]);
    assert_eq!(names(&saved("gb18030", "渡轮在早上六点起航😀。")), ["gb18030"]);
    assert_eq!(names(&saved("big5-hkscs", "我們今天早上在這裡等你，你喺邊度？")), ["big5-hkscs"]);
}

#[test]
fn alternatives_are_close_and_give_different_texts() {
    let bytes = b"x\xE8\n";
    let found = names(bytes);
    let mut texts: Vec<_> =
        found.iter().map(|name| all(&mut over(bytes, auto().encoding(name)))).collect();
    texts.sort();
    texts.dedup();
    assert!(found.len() > 1 && texts.len() == found.len(), "{found:?}");

    assert_eq!(
        names(&saved("koi8-r", "Это обычный русский текст, в котором много слов.")),
        ["koi8-r"]
    );
    assert_eq!(names("é\n".as_bytes()), ["utf8"]);
    let mut file = over(bytes, auto());
    all(&mut file);
    file.setencoding("latin1").unwrap();
    assert_eq!(file.alternatives(), []);
}

#[test]
fn a_text_that_makes_no_sense_in_any_encoding_is_in_doubt() {
    for seed in 0..20 {
        let mut random = fastrand::Rng::with_seed(seed);
        let bytes: Vec<u8> =
            (1..2000).map(|at| if at % 9 == 0 { b' ' } else { random.u8(0x80..) }).collect();
        assert!(names(&bytes).len() > 1, "seed {seed}");
    }
}

#[test]
fn a_few_bytes_that_are_nonsense_as_utf8_are_a_guess() {
    for word in ["学习", "目录", "模式", "未知"] {
        let bytes = saved("gbk", word);
        assert!(str::from_utf8(&bytes).is_ok());
        assert_eq!(names(&bytes)[..2], ["gbk", "utf8"], "{word}");
    }
    for text in ["ещё", "ες", "ça", "é½", "ϵ", "Hawaiʻi", "ˈʃɪp", "ես", "°±", "عن", "viê\u{323}c"]
    {
        let mut file = over(text.as_bytes(), auto());
        assert_eq!((&*all(&mut file), file.certainty()), (text, Certainty::Certain));
    }
}

#[test]
fn damage_is_an_error_at_its_byte_in_the_right_encoding() {
    let lines = [
        ("shift_jis", "毎日の作業の内容をここに書きます。\n", &b"\x8D\n"[..]),
        ("euc-jp", "毎日の作業の内容をここに書きます。\n", b"\xA4\n"),
        ("gbk", "渡轮在早上六点起航，海面很平静。\n", b"\xFF"),
        ("big5", "渡輪在早上六點起航，海面很平靜。\n", b"\xA4\n"),
        ("euc-kr", "배는 아침 여섯 시에 떠났습니다.\n", b"\xB0\n"),
        ("windows-1253", "Άνοιξε το παράθυρο για να μπει αέρας.\n", b"\xFF"),
        ("iso-2022-jp", "毎日の作業の内容をここに書きます。\n", b"\xA4"),
        ("utf8", "Le café est prêt.\n", b"\xE9"),
        ("utf8", "毎日の作業\n", b"\x81\x82"),
        ("utf16le", "Le café est prêt.\n", b"\x00\xD8"),
    ];
    for (encoding, line, damage) in lines {
        let line = saved(encoding, line);
        for before in [0, 2, 4] {
            let bytes = [&line.repeat(before), damage, &line.repeat(4 - before)].concat();
            for mut file in as_files(&bytes) {
                let offset = file.readall().expect_err(encoding).offset();
                assert_eq!(
                    (file.getencoding(), offset),
                    (encoding, Some((before * line.len()) as u64))
                );
            }
        }
    }
}

#[test]
fn utf8_that_is_cut_inside_its_first_accented_letter_is_an_error() {
    for bytes in [&b"un caf\xC3"[..], b"un caf\xC3\nsans sucre\n"] {
        for mut file in in_every_way(bytes) {
            let offset = file.readall().unwrap_err().offset();
            assert_eq!((file.getencoding(), offset), ("utf8", Some(6)));
        }
    }
    assert_recognised("cp1252", "ATÉ AMANHÃ\n");
}

#[test]
fn a_stream_chooses_again_among_code_pages_that_have_read_the_same() {
    let texts = [
        (
            "latin2",
            "Dobrý den, přátelé, vítáme vás v novém městě.\nŠkola začíná už příští týden.\n",
        ),
        ("cp1251", "Copyright © 2004 by the authors\nПаром отошёл в шесть утра.\n"),
    ];
    for (encoding, text) in texts {
        for mut stream in as_streams(&saved(encoding, text)) {
            assert_eq!(all(&mut stream), text);
        }
    }
}

#[test]
fn utf16_is_recognised_without_a_space_or_a_line_end() {
    assert_recognised("utf16le utf16be", "我们明天早晨去学校看老师");
}
