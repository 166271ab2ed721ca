//! The files in `fixtures/`, which another tool encoded.

use std::fs;
use std::path::{Path, PathBuf};

use uncil_io::{Buffering, Errors, Newline};

use crate::support::{after, all, lines_and_offsets, named, trickle};

pub(crate) struct Fixture {
    pub(crate) path: PathBuf,
    pub(crate) bytes: Vec<u8>,
    pub(crate) encoding: String,
    pub(crate) prose: String,
    variants: Vec<String>,
}

impl Fixture {
    pub(crate) fn all() -> Vec<Self> {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures");
        let paths = fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().path());
        let load = |path: PathBuf| {
            let name = path.file_name()?.to_str()?.strip_suffix(".txt")?;
            let mut parts = name.split('.').map(String::from);
            let prose =
                fs::read_to_string(folder.join(format!("prose/{}.txt", parts.next()?))).unwrap();
            let (encoding, variants) = (parts.next()?, parts.collect());
            Some(Self { bytes: fs::read(&path).unwrap(), path, encoding, prose, variants })
        };
        let fixtures: Vec<_> = paths.filter_map(load).collect();
        assert!(fixtures.len() > 40);
        fixtures
    }

    pub(crate) fn has(&self, variant: &str) -> bool {
        self.variants.iter().any(|found| found == variant)
    }

    /// The offset after each line, found by looking for the bytes of its newline.
    fn line_ends(&self) -> Vec<u64> {
        let end = if self.has("cr") { "\r" } else { "\n" };
        let name = self.encoding.parse::<uncil_io::Encoding>().unwrap().name();
        let unit = crate::model::codec::encode_mappable(name, end);
        let units = self.bytes.chunks(unit.len()).zip(1..);
        units
            .filter(|(found, _)| *found == unit)
            .map(|(_, count)| count * unit.len() as u64)
            .collect()
    }
}

#[test]
fn each_reads_as_its_prose_with_exact_offsets() {
    for fixture in Fixture::all().iter().filter(|fixture| !fixture.has("damaged")) {
        let expected: Vec<_> = fixture
            .prose
            .split_inclusive('\n')
            .map(String::from)
            .zip(fixture.line_ends())
            .collect();
        for buffering in [Buffering::Default, Buffering::Size(0), Buffering::Size(7)] {
            let mut file =
                named(&fixture.encoding).buffering(buffering).open(&fixture.path).unwrap();
            assert_eq!(lines_and_offsets(&mut file), expected, "{:?}", fixture.path);
        }
    }
}

#[test]
fn each_is_what_writing_its_prose_gives() {
    for fixture in
        Fixture::all().iter().filter(|fixture| !fixture.has("damaged") && !fixture.has("cr"))
    {
        let newline = if fixture.has("crlf") { Newline::CrLf } else { Newline::Lf };
        let text = format!("{}{}", if fixture.has("bom") { "\u{FEFF}" } else { "" }, fixture.prose);
        let written = after(b"", named(&fixture.encoding).mode("w").newline(newline), |file| {
            _ = file.write(&text).unwrap()
        });
        assert_eq!(written, fixture.bytes, "{:?}", fixture.path);
    }
}

#[test]
fn a_damaged_one_reads_up_to_its_damage() {
    for fixture in Fixture::all().iter().filter(|fixture| fixture.has("damaged")) {
        let (lines, ends): (Vec<_>, _) =
            (fixture.prose.split_inclusive('\n').collect(), fixture.line_ends());
        let mut file = trickle(&fixture.bytes, 5, named(&fixture.encoding));
        let mut outcomes: Vec<_> = file.lines().collect();
        assert_eq!(outcomes.pop().unwrap().unwrap_err().offset(), Some(ends[ends.len() - 2]));
        assert_eq!(outcomes.len(), lines.len() - 1);
        file.seterrors(Errors::Replace);
        assert_eq!(all(&mut file), format!("\u{FFFD}{}", lines[lines.len() - 1]));
    }
}
