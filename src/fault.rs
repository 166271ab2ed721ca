//! What is wrong with a text, as a value that a caller can match on. The wording of the message is
//! in its `Display`.

use std::fmt;

use crate::encoding::Encoding;

/// What is wrong with a text or with its size; see [`Error::fault`](crate::Error::fault).
///
/// It is shown as the reason in the error's message.
///
/// ```
/// use uncil_io::{Fault, Options};
///
/// let mut file = Options::new().encoding("auto").reader(&b"one\nt\0w\0o\0\n\0"[..])?;
/// let error = file.readall().unwrap_err();
/// let Some(Fault::SecondEncoding { second, .. }) = error.fault() else { return Err(error) };
/// assert_eq!(second.name(), "utf16le");
/// # Ok::<(), uncil_io::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// Some bytes are no character of the encoding.
    #[non_exhaustive]
    BadBytes {
        /// The bytes.
        bytes: Vec<u8>,
        /// What they were read as.
        encoding: Encoding,
        /// How they came about, if `auto` can tell.
        cause: Option<Damage>,
    },
    /// The text ends inside a character.
    #[non_exhaustive]
    CutCharacter {
        /// As much of the character as there is.
        bytes: Vec<u8>,
        /// What it was read as.
        encoding: Encoding,
    },
    /// The text starts with the byte-order mark of another form of Unicode than the one named.
    #[non_exhaustive]
    WrongBom {
        /// The encoding that the mark announces.
        found: Encoding,
        /// The encoding that was named.
        expected: Encoding,
    },
    /// Under `auto`, a line is in another encoding than the text before it.
    #[non_exhaustive]
    SecondEncoding {
        /// The encoding so far. It is `ascii` after plain ASCII.
        first: Encoding,
        /// The likeliest encoding of the line.
        second: Encoding,
        /// The first bytes that are not valid in `first`. This is empty if the line is valid in
        /// `first`, but would be nonsense in it.
        bytes: Vec<u8>,
    },
    /// Under `auto`, the bytes are not text.
    Binary,
    /// Under `auto`, the text declares an encoding that this library lacks.
    #[non_exhaustive]
    Unsupported {
        /// The name as the text has it.
        name: String,
    },
    /// The encoding has no bytes for a character.
    #[non_exhaustive]
    Unwritable {
        /// The character.
        character: char,
        /// What it was to be written in.
        encoding: Encoding,
    },
    /// New text that is not ASCII cannot be saved, since `auto` is in doubt of the encoding.
    #[non_exhaustive]
    Doubt {
        /// The encodings that the file may be in, the likeliest first.
        choices: Vec<Encoding>,
    },
    /// An edit cannot be saved, since old bad bytes would form a character with what now follows.
    #[non_exhaustive]
    BadJoint {
        /// The number of their line in the new text, from 1.
        line: u64,
    },
    /// A read would return more than the file's [`limit`](crate::Options::limit).
    #[non_exhaustive]
    Limit {
        /// The limit, in bytes.
        most: usize,
    },
    /// The call would pass a quota of the host's [`Policy`](crate::module::Policy).
    #[non_exhaustive]
    Quota {
        /// The method that set it, such as `max_written`.
        name: &'static str,
        /// The quota.
        most: u64,
        /// What it counts, such as `bytes written`.
        unit: &'static str,
    },
}

/// A known way in which text comes to have bad bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Damage {
    /// A character was written as two surrogates, as in CESU-8 and Java's modified UTF-8.
    EncodedSurrogate,
    /// A tool that works on bytes has put a CR byte before each LF byte of UTF-16. All the code
    /// units after the first such CR are misaligned, so no policy for bad bytes can mend it.
    NarrowCr,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MIXED: &str = "so the file may be in two encodings";
        match self {
            Self::BadBytes { bytes, encoding, cause } => match cause {
                None => write!(f, "{} is not valid {encoding}", Hex(bytes)),
                Some(Damage::EncodedSurrogate) => write!(
                    f,
                    "{} is not valid {encoding}; it starts an encoded surrogate, as in CESU-8 or \
                     Java's modified UTF-8",
                    Hex(bytes)
                ),
                Some(Damage::NarrowCr) => write!(
                    f,
                    "this {encoding} is damaged: a tool that works on bytes has made its LF into \
                     CRLF"
                ),
            },
            Self::CutCharacter { bytes, encoding } => {
                write!(f, "{} at the end of the file is incomplete {encoding}", Hex(bytes))
            }
            Self::WrongBom { found, expected } => {
                let title = found.bom().map_or(found.name(), |bom| bom.title());
                write!(f, "starts with a {title} byte-order mark, but was opened as {expected}")
            }
            Self::SecondEncoding { first, second, bytes } if bytes.is_empty() => {
                write!(f, "this line looks like {second}, not {first}, {MIXED}")
            }
            Self::SecondEncoding { first, second, bytes } => {
                write!(
                    f,
                    "{} is not valid {first}; this line looks like {second}, {MIXED}",
                    Hex(bytes)
                )
            }
            Self::Binary => {
                f.write_str("this is binary data, not text; name an encoding to read it as text")
            }
            Self::Unsupported { name } => {
                write!(f, "the text declares the encoding {name}, which is not supported")
            }
            Self::Unwritable { character, encoding } => {
                let code = u32::from(*character);
                write!(f, "U+{code:04X} {character:?} cannot be written in {encoding}")
            }
            Self::Doubt { choices } => {
                let names: Vec<_> = choices.iter().map(|choice| choice.name()).collect();
                let names = names.join(" or ");
                write!(f, "the file may be in {names}; name one to save text that is not ASCII")
            }
            Self::BadJoint { line } => write!(
                f,
                "bad bytes in line {line} would change the text that now follows them; remove the \
                 U+FFFD that stands for them"
            ),
            Self::Limit { most } => {
                write!(f, "the value is over the limit of {most} bytes; read it in parts")
            }
            Self::Quota { name, most, unit } => {
                write!(f, "this would pass the host's quota of {most} {unit} ({name})")
            }
        }
    }
}

/// Bytes as in `0xE3 0x81`.
struct Hex<'a>(&'a [u8]);

impl fmt::Display for Hex<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bytes: Vec<_> = self.0.iter().map(|byte| format!("0x{byte:02X}")).collect();
        f.write_str(&bytes.join(" "))
    }
}
