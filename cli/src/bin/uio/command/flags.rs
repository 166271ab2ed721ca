//! The flags that the commands share, with iconv's spellings of them.

use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use uncil_io::{Encoding, Errors, Newline};

/// Parses the value of `--from`. As in iconv, `//IGNORE` and `//TRANSLIT` are allowed here and have
/// no effect.
pub(super) fn source_encoding(value: &str) -> Result<Encoding, String> {
    encoding(Suffixes::split(value)?.0)
}

/// The value of `--fallback`.
pub(super) fn fallback(value: &str) -> Result<Encoding, String> {
    let refusal = || "name an encoding such as windows-1252, in which ASCII is ASCII".into();
    Some(encoding(value)?).filter(|found| found.extends_ascii()).ok_or_else(refusal)
}

fn encoding(name: &str) -> Result<Encoding, String> {
    name.parse().map_err(|error: uncil_io::Error| error.to_string())
}

/// The value of `--newline`, for `convert` and `check`.
pub(super) fn newline() -> impl TypedValueParser<Value = Newline> {
    PossibleValuesParser::new(["lf", "crlf"]).try_map(|name| name.parse::<Newline>())
}

/// The value of `--to`.
#[derive(Clone, Copy)]
pub(super) struct Target {
    /// `None` for `same`, which keeps the encoding of the input.
    pub(super) encoding: Option<Encoding>,
    suffixes: Suffixes,
}

impl Target {
    pub(super) fn parse(value: &str) -> Result<Self, String> {
        let (name, suffixes) = Suffixes::split(value)?;
        match (!name.eq_ignore_ascii_case("same")).then(|| encoding(name)).transpose()? {
            Some(encoding) if encoding == Encoding::AUTO => Err("auto is only for input".into()),
            encoding => Ok(Self { encoding, suffixes }),
        }
    }
}

/// iconv's `//IGNORE` and `//TRANSLIT`, which may follow the name of an encoding.
#[derive(Clone, Copy, Default)]
struct Suffixes {
    ignore: bool,
    translit: bool,
}

impl Suffixes {
    fn split(value: &str) -> Result<(&str, Self), String> {
        let mut found = Self::default();
        let Some((name, suffixes)) = value.split_once("//") else { return Ok((value, found)) };
        for suffix in suffixes.split(['/', ',']) {
            match &*suffix.to_ascii_uppercase() {
                "" => {}
                "IGNORE" => found.ignore = true,
                "TRANSLIT" => found.translit = true,
                _ => return Err("only //IGNORE and //TRANSLIT can follow the name".into()),
            }
        }
        Ok((if name.is_empty() { "locale" } else { name }, found))
    }
}

#[derive(Args)]
pub(super) struct ErrorFlags {
    /// What to do with bytes or characters that cannot be converted
    #[arg(long, default_value = "strict", value_parser = errors())]
    errors: Errors,
    /// The same as --errors skip, as in iconv
    #[arg(short = 'c', conflicts_with = "errors")]
    skip: bool,
}

fn errors() -> impl TypedValueParser<Value = Errors> {
    let values = [
        ("strict", "Stop, and say where"),
        ("replace", "Read U+FFFD for bad bytes, and write ? for what the output encoding lacks"),
        ("skip", "Leave them out; also --to ENC//IGNORE"),
        (
            "translit",
            "Like replace, but write the nearest spelling if there is one; also --to ENC//TRANSLIT",
        ),
        ("escape", r"Read \xFF for a bad byte, and write \u00E9 for what the encoding lacks"),
        ("charref", "Stop at bad bytes, and write &#233; for what the output encoding lacks"),
    ];
    let values = values.map(|(name, help)| PossibleValue::new(name).help(help));
    PossibleValuesParser::new(values).try_map(|name| name.parse::<Errors>())
}

/// What to do with bytes of the input that cannot be read, and with characters that the output
/// cannot have.
pub(super) struct Policies {
    pub(super) input: Errors,
    pub(super) output: Errors,
}

impl ErrorFlags {
    pub(super) fn policies(&self, target: Option<Target>) -> Policies {
        let suffixes = target.map(|target| target.suffixes).unwrap_or_default();
        let input = if self.skip || suffixes.ignore { Errors::Skip } else { self.errors };
        Policies { input, output: if suffixes.translit { Errors::Translit } else { input } }
    }
}
