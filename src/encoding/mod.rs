//! What bytes mean. Slices go in and slices come out; there is no I/O here.
//!
//! [`catalogue`] leads from a name to an [`Encoding`], which says what [`Charset`] a file has once
//! its [`Bom`] is known. [`codec`] converts between a charset and UTF-8. [`ClusterEncoder`] stands on top
//! of that, and finds another spelling for text that a charset lacks.

mod bom;
mod catalogue;
mod cluster;
mod cluster_encoder;
mod codec;
mod errors;
mod translit;

pub(crate) use bom::{Bom, Sniff};
pub use catalogue::Encoding;
pub(crate) use catalogue::Meaning;
pub(crate) use cluster_encoder::{ClusterEncoder, EncodeError};
pub(crate) use codec::{Charset, Decoded, SHIFT_OVERLAP, Shift, Step};
pub(crate) use codec::{iso_2022_jp, string_from_utf8};
pub use errors::Errors;

pub(crate) use crate::kernel::Endian;
