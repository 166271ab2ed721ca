// The pages link by labels, which they define for those who read them as files. The first
// definition of a label wins, so this list makes them lead to items here.
#![doc = include_str!("rustdoc_links.md")]
#![doc = include_str!("../API.md")]
// On docs.rs, each item shows the features that it needs.
#![cfg_attr(docsrs, feature(doc_cfg))]

mod buffer;
mod char_boundary;
mod detect;
mod device;
mod encoding;
mod error;
mod fault;
mod file;
mod inquiry;
mod kernel;
pub mod lines;
pub mod module;
mod names;
mod search;
#[cfg(feature = "serde")]
mod serialization;
mod storage;
mod stream;
mod text;

pub use buffer::Buffering;
pub use bytes::Bytes;
pub use detect::{Certainty, Detection, Detector, Neighbours, declaration, detect};
#[cfg(all(feature = "replace", any(unix, windows)))]
pub use device::replace;
pub use device::{Backend, Borrowed, Device, Inbox, Memory, Owned};
pub use encoding::{Encoder, Encoding, Errors};
pub use error::{Error, ErrorKind, Result};
pub use fault::{Damage, Fault};
#[cfg(all(feature = "replace", any(unix, windows)))]
pub use file::Replacement;
pub use file::{
    BackwardLines, Data, DataRef, File, Handle, Lines, OnLoss, Options, Raw, TextLines, Utf8,
};
pub use file::{c_stderr, c_stdin, c_stdout, open, pipe, stderr, stdin, stdout, tempfile};
pub use inquiry::{Inquiry, Ruling};
#[doc(hidden)]
pub use kernel::kernel_level;
#[doc(inline)]
pub use lines::{NEWLINE, Newline};
pub use stream::{Decoder, Finding, Name, NameSearch, Survey, Surveyor, Transcoder};
pub use text::Format;

/// The other pages of the manual.
#[cfg(all(doc, not(doctest)))]
pub mod manual {
    macro_rules! pages {
        ($($page:ident),+) => {$(
            #[doc = include_str!("rustdoc_links.md")]
            #[doc = include_str!(concat!("../docs/", stringify!($page), ".md"))]
            pub mod $page {}
        )+};
    }
    pages!(
        architecture,
        c,
        detection,
        encodings,
        guide,
        lua,
        performance,
        platforms,
        reliability,
        uio,
        uncil
    );
}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(all(doctest, feature = "detect", feature = "sandbox"))]
#[doc = include_str!("../docs/guide.md")]
struct Guide;
