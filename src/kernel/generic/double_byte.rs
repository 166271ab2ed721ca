//! Encodings with one or two bytes to a character.
//!
//! A plain loop cannot look a character up until it knows where the one before has ended. These
//! first find the codes of many characters, and then look them all up, so no look-up waits.

use crate::kernel::tables::CodeTable;

/// How many codes are gathered before they are looked up.
const BATCH: usize = 256;

/// How many codes are looked up for one check of the room.
const GROUP: usize = 8;

/// The loop of `double_bytes_to_utf8`. Both closures get a block of 64 bytes and the byte after it.
///
/// `classify` returns two masks: the bytes that are not ASCII, and the bytes that could be leads.
/// `gather` writes the code that starts at each byte in the mask that it is given.
#[inline(always)]
pub(in crate::kernel) fn to_utf8(
    table: &CodeTable,
    input: &[u8],
    output: &mut [u8],
    classify: impl Fn(&[u8; 65]) -> (u64, u64),
    gather: impl Fn(&[u8; 65], u64, &mut [u16; 64]),
) -> (usize, usize) {
    let (mut read, mut written, mut codes) = (0, 0, [0; BATCH + 64 + GROUP]);
    loop {
        while let Some(block) = input[read..].first_chunk().filter(|block| classify(block).0 == 0) {
            output[written..written + 64].copy_from_slice(&block[..64]);
            (read, written) = (read + 64, written + 64);
        }
        let (mut end, mut count, mut is_inside_pair) = (read, 0, false);
        while count < BATCH
            && let Some(block) = input[end..].first_chunk()
        {
            let (non_ascii, could_lead) = classify(block);
            if non_ascii == 0 {
                break;
            }
            let starts = find_starts(could_lead, &mut is_inside_pair);
            gather(block, starts, codes[count..].first_chunk_mut().expect("room for a block"));
            (end, count) = (end + 64, count + starts.count_ones() as usize);
        }
        let is_last = count == 0;
        if is_last {
            // Less than a block is left. A lead at its very end is a cut character.
            let (tail, mut block) = (&input[read..], [0; 65]);
            block[..tail.len()].copy_from_slice(tail);
            let (could_lead, inside) = (classify(&block).1, ((1u128 << tail.len()) - 1) as u64);
            let starts = find_starts(could_lead, &mut false) & inside;
            let cut = starts & could_lead & !(inside >> 1);
            gather(&block, starts ^ cut, codes.first_chunk_mut().expect("room for a block"));
            (end, count) =
                (input.len() - usize::from(cut != 0), (starts ^ cut).count_ones() as usize);
        }
        let (known, len) = write_codes(table, &mut codes, count, &mut output[written..]);
        written += len;
        if known < count {
            let pairs = codes[..known].iter().filter(|&&code| code > 0xFF).count();
            return (read + known + pairs, written);
        }
        read = end + usize::from(is_inside_pair);
        if is_last {
            return (read, written);
        }
    }
}

/// The mask of the bytes that start a character. `is_inside_pair` says whether the block starts
/// with a second byte, and is updated for the next block.
///
/// A second byte can look like a lead. But in a run of bytes that could be leads the first is one,
/// and then every other one. So it only matters whether the run starts at an even or an odd index.
#[inline(always)]
fn find_starts(could_lead: u64, is_inside_pair: &mut bool) -> u64 {
    const EVEN: u64 = 0x5555_5555_5555_5555;
    let runs = could_lead & !u64::from(*is_inside_pair);
    let run_starts = runs & !(runs << 1);
    // Adding its first bit to a run clears the run.
    let odd_runs = runs & !runs.wrapping_add(run_starts & !EVEN);
    let leads = runs & (EVEN ^ odd_runs);
    let seconds = leads << 1 | u64::from(*is_inside_pair);
    *is_inside_pair = leads >> 63 == 1;
    !seconds
}

/// Writes the bytes of the first `count` codes, up to the first that is unknown. Returns codes read
/// and bytes written. `codes` and `output` must each have room for a [`GROUP`] more.
#[inline(always)]
fn write_codes(
    table: &CodeTable,
    codes: &mut [u16],
    count: usize,
    output: &mut [u8],
) -> (usize, usize) {
    // A sentinel. 0xD800 is in no table, so the test for an unknown code also finds the end.
    codes[count] = 0xD800;
    let (mut read, mut written) = (0, 0);
    for group in codes.as_chunks::<GROUP>().0 {
        let room = &mut output[written..][..3 * GROUP + 1];
        let mut end = 0;
        for (index, &code) in group.iter().enumerate() {
            match table.write(code, &mut room[end..]) {
                0 => return (read + index, written + end),
                len => end += len,
            }
        }
        (read, written) = (read + GROUP, written + end);
    }
    (read, written)
}
