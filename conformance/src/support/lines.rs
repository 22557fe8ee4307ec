//! Reading one line of a protocol, from either side.

use std::io::{BufRead, Read};

use crate::support::text::MIB;

/// Room for a `reset` with some ten thousand activities.
pub(crate) const MAX_LINE_BYTES: u64 = 4 * MIB;

/// As much as a pipe holds, so that one call takes it all.
pub(crate) const BUFFER_BYTES: usize = 1 << 16;

/// Why there is no line.
pub(crate) enum End {
    Closed,
    TooLong,
}

/// Replaces `line` with the next line, without its ending or a byte-order mark.
pub(crate) fn read(source: &mut impl BufRead, line: &mut Vec<u8>) -> Result<(), End> {
    line.clear();
    match source.take(MAX_LINE_BYTES + 1).read_until(b'\n', line) {
        Ok(0) | Err(_) => return Err(End::Closed),
        Ok(length) if length as u64 > MAX_LINE_BYTES => return Err(End::TooLong),
        Ok(_) => {}
    }
    line.truncate(line.trim_ascii_end().len());
    if line.starts_with("\u{feff}".as_bytes()) {
        line.drain(..3);
    }
    Ok(())
}
