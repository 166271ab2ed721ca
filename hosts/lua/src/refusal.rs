//! A failure that a function returns, as nil and a message, instead of raising it.

use std::borrow::Cow;
use std::io;

use uncil_io::{Error, ErrorKind};

use crate::c_library;

/// A message quotes no more of a script's string than this, so that making it needs little memory.
const LONGEST_QUOTE: usize = 1 << 16;

pub(crate) struct Refusal {
    pub(crate) reason: String,
    /// The file or command that it is about.
    pub(crate) subject: Option<Vec<u8>>,
    /// C's error number.
    pub(crate) code: Option<i32>,
    /// The script asked for something that makes no sense, such as writing in `auto`.
    pub(crate) is_mistake: bool,
    /// The host's quota is used up, so this says nothing about the file.
    pub(crate) is_over_quota: bool,
}

impl Refusal {
    pub(crate) fn new(reason: impl Into<String>) -> Self {
        Self {
            reason: reason.into(),
            subject: None,
            code: None,
            is_mistake: false,
            is_over_quota: false,
        }
    }

    /// With C's own words for `code`.
    pub(crate) fn like_c(code: i32) -> Self {
        Self::new(c_library::error_text(code)).with_code(Some(code))
    }

    pub(crate) fn with_code(self, code: Option<i32>) -> Self {
        Self { code, ..self }
    }

    /// Puts a file's name before the reason, unless one is there.
    pub(crate) fn about(mut self, name: &[u8]) -> Self {
        self.subject.get_or_insert_with(|| shortened(name).to_vec());
        self
    }

    pub(crate) fn message(&self) -> Vec<u8> {
        match &self.subject {
            Some(subject) => [subject, &b": "[..], self.reason.as_bytes()].concat(),
            None => self.reason.clone().into(),
        }
    }
}

/// Says what C's stdio would have said, wherever it has the same failure.
impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        let refusal = match error.kind() {
            ErrorKind::Encoding => Self::new(error.to_string()),
            ErrorKind::Value => {
                Self { is_mistake: true, ..Self::new(error.reason()).with_code(Some(libc::EINVAL)) }
            }
            _ => match c_library::error_number(&error) {
                (code, true) => Self::like_c(code),
                (code, false) => Self::new(error.reason()).with_code(Some(code)),
            },
        };
        Self { is_over_quota: error.io_kind() == io::ErrorKind::QuotaExceeded, ..refusal }
    }
}

impl From<io::Error> for Refusal {
    fn from(error: io::Error) -> Self {
        Error::from(error).into()
    }
}

/// `text`, cut to [`LONGEST_QUOTE`] bytes for use in a message.
pub(crate) fn shortened(text: &[u8]) -> &[u8] {
    &text[..text.len().min(LONGEST_QUOTE)]
}

pub(crate) fn quoted(text: &[u8]) -> Cow<'_, str> {
    String::from_utf8_lossy(shortened(text))
}
