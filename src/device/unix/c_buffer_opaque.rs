//! The buffer of a C stream, where the C library gives no way into it.

use std::io;

use super::c_stream::CStream;
use crate::device::device::Device;

/// Whether the next byte is sure to come without a wait.
pub(super) fn has_input(_: &CStream) -> bool {
    false
}

/// Flushes C's buffer and writes straight to `device`, because the C library may discard buffered
/// bytes if a write fails.
pub(super) fn write(
    stream: &mut CStream,
    device: &mut dyn Device,
    bytes: &[u8],
) -> io::Result<usize> {
    flush(stream, device)?;
    device.write(bytes)
}

pub(super) fn flush(stream: &mut CStream, _: &mut dyn Device) -> io::Result<()> {
    stream.flush()
}
