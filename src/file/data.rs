//! What files read and write: text or a blob.

use std::fmt;

use bytes::Bytes;

/// What a read gives: text in text mode, a blob in binary mode.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Data {
    /// Decoded characters.
    Text(String),
    /// Bytes as they are in the file.
    Blob(Bytes),
}

impl Data {
    /// The UTF-8 of text, or the bytes of a blob.
    pub fn as_bytes(&self) -> &[u8] {
        match self {
            Self::Text(text) => text.as_bytes(),
            Self::Blob(blob) => blob,
        }
    }
}

/// The UTF-8 of text, or the bytes of a blob, without a copy.
impl From<Data> for Bytes {
    fn from(data: Data) -> Self {
        match data {
            Data::Text(text) => text.into(),
            Data::Blob(blob) => blob,
        }
    }
}

/// Shows a blob as UTF-8, with U+FFFD for any bytes that are not valid.
impl fmt::Display for Data {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => text.fmt(f),
            Self::Blob(blob) => String::from_utf8_lossy(blob).fmt(f),
        }
    }
}

/// What a write takes. References to strings, bytes and [`Data`] convert to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DataRef<'a> {
    /// For a file in text mode.
    Text(&'a str),
    /// For a file in binary mode.
    Blob(&'a [u8]),
}

macro_rules! convert {
    ($variant:ident from $($source:ty),+) => {$(
        impl<'a> From<&'a $source> for DataRef<'a> {
            #[inline]
            fn from(data: &'a $source) -> Self {
                Self::$variant(data)
            }
        }
    )+};
}

convert!(Text from str, String);
convert!(Blob from [u8], Vec<u8>, Bytes);

impl<'a, const N: usize> From<&'a [u8; N]> for DataRef<'a> {
    #[inline]
    fn from(data: &'a [u8; N]) -> Self {
        Self::Blob(data)
    }
}

impl<'a> From<&'a Data> for DataRef<'a> {
    #[inline]
    fn from(data: &'a Data) -> Self {
        match data {
            Data::Text(text) => Self::Text(text),
            Data::Blob(blob) => Self::Blob(blob),
        }
    }
}
