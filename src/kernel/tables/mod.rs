//! What callers tell the kernels about an encoding, in the layouts that the kernels want.

mod byte_range;
mod code_table;
mod endian;
mod single_byte;

pub(crate) use byte_range::{ByteRange, Leads};
pub(crate) use code_table::CodeTable;
pub(crate) use endian::Endian;
#[cfg(target_arch = "x86_64")]
pub(super) use single_byte::{Alphabet, Rows, UpperHalf};
pub(crate) use single_byte::{ByteDecoding, ByteEncoding};
