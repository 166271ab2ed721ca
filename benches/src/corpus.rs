//! The inputs: files that the user supplies, or text generated from a seed.

use std::fs;
use std::path::PathBuf;

use encoding_rs::Encoding;
use fastrand::Rng;
use tempfile::TempDir;

/// Text is repeated after this many bytes, which is far more than a branch predictor can learn.
const PERIOD: usize = 4_000_000;

pub(crate) struct Corpus {
    supplied: Option<PathBuf>,
    size: usize,
    scratch: TempDir,
}

/// A file named `LANGUAGE.ENCODING`.
pub(crate) struct Input {
    pub(crate) path: PathBuf,
    pub(crate) encoding: &'static str,
}

impl Corpus {
    pub(crate) fn new(supplied: Option<PathBuf>, size: usize) -> Self {
        Self { supplied, size, scratch: TempDir::new().unwrap() }
    }

    pub(crate) fn scratch(&self, name: &str) -> PathBuf {
        self.scratch.path().join(name)
    }

    pub(crate) fn input(&self, name: &'static str) -> Input {
        let (language, encoding) = name.split_once('.').unwrap();
        let input = Input { path: self.scratch(name), encoding };
        if !input.path.exists() {
            let period = match &self.supplied {
                Some(folder) => fs::read(folder.join(name)).expect(name),
                None => input.encode(&generate(language)),
            };
            let bytes = period.repeat(self.size.div_ceil(period.len()));
            fs::write(&input.path, input.whole_lines(&bytes[..self.size])).unwrap();
        }
        input
    }

    /// The input `name` with its text changed.
    pub(crate) fn variant(&self, name: &'static str, change: impl Fn(&str) -> String) -> Input {
        let input = self.input(name);
        let path = self.scratch("variant");
        fs::write(&path, input.encode(&change(&input.text()))).unwrap();
        Input { path, ..input }
    }
}

impl Input {
    pub(crate) fn standard(&self) -> &'static Encoding {
        Encoding::for_label(self.encoding.replace("utf16", "utf-16").as_bytes()).unwrap()
    }

    pub(crate) fn text(&self) -> String {
        self.standard().decode_without_bom_handling(&fs::read(&self.path).unwrap()).0.into_owned()
    }

    pub(crate) fn open(&self, mode: &str) -> uncil_io::File {
        uncil_io::Options::new().mode(mode).encoding(self.encoding).open(&self.path).unwrap()
    }

    /// `bytes` up to their last line end.
    fn whole_lines<'a>(&self, bytes: &'a [u8]) -> &'a [u8] {
        let line_end = self.encode("\n");
        let last = bytes.chunks_exact(line_end.len()).rposition(|unit| unit == line_end);
        &bytes[..(last.expect("a line end") + 1) * line_end.len()]
    }

    fn encode(&self, text: &str) -> Vec<u8> {
        match self.encoding {
            "utf16le" => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            _ => self.standard().encode(text).0.into_owned(),
        }
    }
}

fn is_in_big5(character: &char) -> bool {
    let (.., is_unmappable) = encoding_rs::BIG5.encode(character.encode_utf8(&mut [0; 4]));
    !is_unmappable
}

/// Lines of up to 80 columns, with some empty ones and, as in technical prose, some English words.
fn generate(language: &str) -> String {
    let latin: Vec<char> = ('a'..='z').collect();
    let letters: Vec<char> = match language {
        "de" => [latin.repeat(10), "äöüß".chars().collect()].concat(),
        "ko" => ('가'..='힣').step_by(16).collect(),
        // GBK has all of these.
        "zh" => ('一'..='龥').step_by(10).filter(is_in_big5).collect(),
        "ru" => ('а'..='я').collect(),
        "ja" => ('ぁ'..='ん')
            .chain('ァ'..='ヴ')
            .chain("日本語文字列関数設定値場合使用指示変更時間行名前".chars())
            .collect(),
        _ => latin.clone(),
    };
    let (mut rng, mut text) = (Rng::with_seed(2026), String::new());
    while text.len() < PERIOD {
        let mut columns = if rng.u8(..10) == 0 { 0 } else { rng.usize(1..80) };
        while columns > 0 {
            let is_latin = rng.u8(..5) == 0;
            let (alphabet, len) = (if is_latin { &latin } else { &letters }, rng.usize(1..10));
            text.extend((0..len).map(|_| alphabet[rng.usize(..alphabet.len())]));
            let is_wide = matches!(language, "ja" | "zh") && !is_latin;
            text.push_str(if is_wide { "" } else { [" ", " ", " ", ", "][rng.usize(..4)] });
            columns = columns.saturating_sub(if is_wide { 2 * len } else { len + 1 });
        }
        text.push('\n');
    }
    text
}
