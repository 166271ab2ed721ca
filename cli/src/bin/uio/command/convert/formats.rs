//! What the programs that read each kind of file expect of its encoding.

use std::path::Path;

use uncil_io::declaration::{self, Syntax};
use uncil_io::{Encoding, Format};

/// A kind of file. One file can be of several kinds, as a script in Python is.
pub(super) struct FileFormat {
    /// The program that reads such a file, worded to fit into a message.
    pub(super) reader: &'static str,
    /// The extensions, or whole file names, by which it is recognised. Case does not matter.
    names: &'static [&'static str],
    /// Recognises it by the start of its text, whatever its name.
    starts_as_one: fn(&str) -> bool,
    /// Whether the start of a text tells the reader its encoding, where the reader looks for that.
    pub(super) declares: fn(&str) -> bool,
    /// The encoding that the reader assumes if the text declares none.
    pub(super) assumes: Assumes,
    /// The encodings that the reader cannot take, whatever the text declares.
    pub(super) cannot_read: fn(Encoding) -> bool,
    /// Whether it is free of C-like syntax. A `#pragma` in it is then only an example, and a
    /// backslash after a character is no sign of trouble.
    pub(super) is_prose: bool,
    /// Text that is put before the file's own when looking for declarations. With `<html>`, a
    /// `meta` after stray words counts in an HTML file, though in another file it would be only a
    /// mention.
    pub(super) implied_start: &'static str,
}

/// The encoding that a reader assumes, which decides what becomes of a file that it would misread.
#[derive(Clone, Copy)]
pub(super) enum Assumes {
    Unknown,
    /// UTF-8. A conversion that the reader would misread is refused.
    Utf8,
    /// A code page. The file is converted to UTF-8 all the same, with a warning.
    CodePage(Warning),
    /// A code page, unless the file has a BOM. The report only counts the files that lose their
    /// BOM, since a warning for each source file of a tree would help nobody.
    CodePageWithoutBom,
}

#[derive(Clone, Copy)]
pub(super) struct Warning {
    pub(super) advice: &'static str,
    /// The warning points at the first line that has this word. Failing that, it points at the
    /// first line that is neither ASCII nor a comment.
    pub(super) landmark: Option<&'static str>,
    /// The marks that start a comment line. Text beyond ASCII in such a line needs no warning.
    pub(super) comments: &'static [&'static str],
    /// Whether the reader goes by a BOM, so that a file with one needs no warning.
    pub(super) heeds_bom: bool,
}

const ANY_TEXT: FileFormat = FileFormat {
    reader: "",
    names: &[],
    starts_as_one: |_| false,
    declares: |_| false,
    assumes: Assumes::Unknown,
    cannot_read: |_| false,
    is_prose: false,
    implied_start: "",
};

const ANY_LINE: Warning = Warning { advice: "", landmark: None, comments: &[], heeds_bom: false };

static FORMATS: [FileFormat; 13] = [
    FileFormat {
        reader: "Python",
        names: &["py", "pyw", "pyi", "sconstruct", "sconscript"],
        starts_as_one: |text| is_run_by(text, "python") || is_run_by(text, "pypy"),
        declares: |text| !coding_comments(text).is_empty(),
        assumes: Assumes::Utf8,
        cannot_read: |to| !to.is_ascii_compatible(),
        ..ANY_TEXT
    },
    FileFormat {
        reader: "Ruby",
        names: &["rb", "rbw", "rake", "gemspec", "ru", "rakefile", "gemfile"],
        starts_as_one: |text| is_run_by(text, "ruby"),
        declares: |text| {
            coding_comments(text).contains(&if text.starts_with("#!") { 2 } else { 1 })
        },
        assumes: Assumes::Utf8,
        cannot_read: |to| !to.extends_ascii() && Format::new(to).encoding() != Encoding::UTF8,
        ..ANY_TEXT
    },
    FileFormat {
        reader: "the system, which looks for #! in its first two bytes,",
        // In Rust, `#![` starts an attribute.
        starts_as_one: |text| text.starts_with("#!") && !text.starts_with("#!["),
        cannot_read: |to| Format::new(to).bom() || !to.is_ascii_compatible(),
        ..ANY_TEXT
    },
    FileFormat {
        reader: "an XML parser",
        names: &["xml", "svg", "xsd", "xsl", "xslt"],
        starts_as_one: |text| text.starts_with("<?xml "),
        declares: |text| has(text, Syntax::Xml),
        assumes: Assumes::Utf8,
        ..ANY_TEXT
    },
    FileFormat {
        reader: "a browser",
        names: &["html", "htm", "shtml"],
        implied_start: "<html>",
        ..ANY_TEXT
    },
    FileFormat {
        reader: "a browser",
        starts_as_one: is_whole_page,
        declares: |text| contains(text, "charset"),
        assumes: Assumes::CodePage(Warning {
            advice: "add <meta charset>, unless the server names the encoding",
            landmark: Some("<html"),
            heeds_bom: true,
            ..ANY_LINE
        }),
        ..ANY_TEXT
    },
    FileFormat {
        reader: "Java's Properties.load",
        names: &["properties"],
        assumes: Assumes::CodePage(Warning {
            advice: "give it a Reader, or write \\u escapes with --to ascii --errors escape",
            comments: &["#", "!"],
            ..ANY_LINE
        }),
        ..ANY_TEXT
    },
    FileFormat {
        reader: "cmd.exe",
        names: &["bat", "cmd"],
        declares: |text| contains(text, "chcp"),
        assumes: Assumes::CodePage(Warning {
            advice: "add chcp 65001 to read UTF-8",
            comments: &["rem ", "@rem ", "::"],
            ..ANY_LINE
        }),
        is_prose: true,
        ..ANY_TEXT
    },
    FileFormat {
        reader: "the resource compiler",
        names: &["rc", "rc2"],
        declares: |text| has(text, Syntax::CodePage),
        assumes: Assumes::CodePage(Warning {
            advice: "add #pragma code_page(65001) to read UTF-8",
            comments: &["//"],
            ..ANY_LINE
        }),
        ..ANY_TEXT
    },
    FileFormat {
        reader: "a word processor",
        starts_as_one: |text| text.starts_with("{\\rtf"),
        assumes: Assumes::CodePage(Warning {
            advice: "it goes by \\ansicpg and by each font, so keep the old file",
            landmark: Some("\\ansicpg"),
            ..ANY_LINE
        }),
        is_prose: true,
        ..ANY_TEXT
    },
    FileFormat {
        reader: "gettext",
        names: &["po"],
        declares: |text| has(text, Syntax::Gettext),
        assumes: Assumes::CodePage(Warning {
            advice: "put charset= and the new name on one line of the header",
            landmark: Some("content-type"),
            ..ANY_LINE
        }),
        ..ANY_TEXT
    },
    FileFormat {
        reader: "a compiler for Windows",
        names: &[
            "c", "cc", "cpp", "cxx", "h", "hh", "hpp", "hxx", "inl", "ipp", "pas", "dpr", "dpk",
            "pp", "lpr", "inc", "ps1", "psm1", "psd1",
        ],
        assumes: Assumes::CodePageWithoutBom,
        ..ANY_TEXT
    },
    FileFormat {
        reader: "a person",
        names: &["md", "markdown", "rst", "adoc", "txt", "csv", "tsv", "log", "ini"],
        is_prose: true,
        ..ANY_TEXT
    },
];

/// The kinds of the file at `path`, whose text starts with `opening`.
pub(super) fn formats_of(path: &Path, opening: &str) -> Vec<&'static FileFormat> {
    let own = path.extension().or(path.file_name()).unwrap_or_default();
    let is_one = |format: &&FileFormat| {
        format.names.iter().any(|name| own.eq_ignore_ascii_case(name))
            || (format.starts_as_one)(opening)
    };
    FORMATS.iter().filter(is_one).collect()
}

/// Whether `text` contains `word`, ignoring case. `word` must be in lower case.
fn contains(text: &str, word: &str) -> bool {
    text.to_ascii_lowercase().contains(word)
}

fn has(text: &str, syntax: Syntax) -> bool {
    declaration::in_opening(text.as_bytes()).iter().any(|found| found.syntax() == syntax)
}

/// Whether `text` starts with a `#!` line that names `interpreter`.
fn is_run_by(text: &str, interpreter: &str) -> bool {
    let command = text.strip_prefix("#!").and_then(|rest| rest.split(['\n', '\r']).next());
    command.is_some_and(|it| it.split([' ', '\t', '/']).any(|word| word.starts_with(interpreter)))
}

/// The numbers of the lines, among the first two, on which a `#` comment declares an encoding.
fn coding_comments(text: &str) -> Vec<usize> {
    let found = declaration::in_opening(text.as_bytes());
    let lines = found.iter().filter(|one| one.syntax() == Syntax::Coding).filter_map(|one| {
        let before = text[..one.range().start].replace("\r\n", "\n");
        let lines: Vec<_> = before.split(['\n', '\r']).map(str::trim_start).collect();
        lines.last()?.starts_with('#').then_some(lines.len())
    });
    lines.collect()
}

/// Whether `text` starts as a whole HTML page does. A fragment needs no declaration, since it is
/// read in the encoding of the page that includes it.
fn is_whole_page(text: &str) -> bool {
    let mut rest = text.trim_start();
    while let Some((_, after)) = rest.strip_prefix("<!--").and_then(|it| it.split_once("-->")) {
        rest = after.trim_start();
    }
    let starts_with =
        |tag: &&str| rest.get(..tag.len()).is_some_and(|it| it.eq_ignore_ascii_case(tag));
    ["<!doctype html", "<html", "<head>"].iter().any(starts_with)
}
