//! Closes the ways round a policy that the rest of Lua's standard library has.

use uncil_io::{Bytes, File};

use crate::Dialect;
use crate::failure::{Outcome, Refusal, reply};
use crate::library::Library;
use crate::open::open;
use crate::raw::{Call, Function, Place, Slot, function};
use crate::value::Value;

const HELPERS: &[Function] = &[
    function("read_source", read_source),
    function("refuse", refuse),
    function("search_path", search_path),
];

pub(crate) fn apply(library: &Library<'_>, is_confined: bool) -> mlua::Result<()> {
    let chunk = library.lua.load(include_str!("confine.lua")).set_name("=(confinement)");
    chunk.call((is_confined, library.table(&[HELPERS])?))
}

/// The Lua source in the file that is named, or in standard input.
fn read_source(call: &mut Call) -> Outcome {
    let contents = if call.is_given(1) {
        let name = call.name(1)?;
        let contents = open(call, &name, "r", None)?.and_then(|file| Ok(file.with(File::readall)?));
        contents.map_err(
            |refusal| if call.dialect() == Dialect::Cc { refusal } else { refusal.about(&name) },
        )
    } else {
        call.stream(Place::Slot(Slot::Stdin))?.with(File::readall).map_err(Refusal::from)
    };
    let source = contents.map(|contents| contents.map(Bytes::from).unwrap_or_default());
    reply(call, source.map(|source| Value::String(source.slice(preamble_len(&source)..))))
}

/// The length of a BOM and a `#` line. Its newline stays, to keep the line numbers right.
fn preamble_len(source: &[u8]) -> usize {
    let text = source.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(source);
    let comment = text.iter().take_while(|&&byte| text[0] == b'#' && byte != b'\n').count();
    source.len() - text.len() + comment
}

/// `package.searchpath`.
fn search_path(call: &mut Call) -> Outcome {
    let name = replace(&call.name(1)?, &call.name_or(3, ".")?, &call.name_or(4, "/")?);
    let (candidates, mut tried) = (replace(&call.name(2)?, b"?", &name), Vec::new());
    for candidate in candidates.split(|&byte| byte == b';') {
        if open(call, candidate, "r", None)?.is_ok() {
            return call.reply([Value::string(candidate.to_vec())]);
        }
        tried.push([b"no file '", candidate, b"'"].concat());
    }
    Refusal::new(tried.join(&b"\n\t"[..])).reply(call)
}

fn replace(text: &[u8], old: &[u8], new: &[u8]) -> Vec<u8> {
    if old.is_empty() { text.to_vec() } else { bstr::ByteSlice::replace(text, old, new) }
}

/// The dialect's failure for an operation on the thing that is named.
fn refuse(call: &mut Call) -> Outcome {
    let refusal =
        Refusal { code: Some(libc::EACCES), ..Refusal::new("the host does not allow this") };
    let refusal = refusal.about(&call.name(1)?);
    refusal.reply(call)
}
