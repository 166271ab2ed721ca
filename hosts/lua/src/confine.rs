//! Closes the ways round a policy that the rest of Lua's standard library has.
//!
//! The replacements themselves are written in `confine.lua`. This file runs that script, and gives
//! it the helpers that need the policy.

use mlua::Table;
use uncil_io::Bytes;

use crate::functions::auxiliary::{refuse, reply};
use crate::functions::open::open_stream;
use crate::library::Library;
use crate::mode::{Mode, Opening};
use crate::raw::{self, Call, CallError, Function, Outcome, Slot, Value, ValueLocation, function};
use crate::refusal::Refusal;

const HELPERS: &[Function] = &[
    function("forbid", forbid),
    function("is_binary", is_binary),
    function("read_source", read_source),
    function("search_path", search_path),
];

/// Runs `confine.lua`. `loaded` is the registry's table of modules, through which the script also
/// reaches libraries that have no global.
pub(crate) fn apply(library: &Library<'_>, loaded: &Table, is_confined: bool) -> mlua::Result<()> {
    let lua = library.lua();
    let helpers = lua.create_table()?;
    library.fill(&helpers, HELPERS)?;
    let package = match lua.globals().get("require")? {
        mlua::Value::Function(require) => raw::package_of(lua, require)?,
        _ => mlua::Value::Nil,
    };
    let chunk = lua.load(include_str!("confine.lua")).set_name("=(confinement)");
    chunk.call((is_confined, helpers, loaded, package))
}

/// Returns nil and "the host does not allow this", about the name in the first argument.
fn forbid(call: &mut Call) -> Outcome {
    let refusal = Refusal::new("the host does not allow this").with_code(Some(libc::EACCES));
    let refusal = refusal.about(&call.name(1)?);
    refuse(call, refusal)
}

/// Whether a string starts as a compiled chunk does.
fn is_binary(call: &mut Call) -> Outcome {
    let is_binary = call.string(1).is_ok_and(|chunk| chunk.starts_with(b"\x1B"));
    call.reply([Value::Boolean(is_binary)])
}

/// The Lua source in the file that is named, or in standard input.
fn read_source(call: &mut Call) -> Outcome {
    let source = if call.is_given(1) {
        let name = call.name(1)?;
        let stream = open_stream(call, &name, &Opening::new(Mode::READ))?;
        let source = stream.and_then(|stream| Ok(stream.read(|reader| reader.rest())?));
        source.map_err(|refusal| refusal.about(&name))
    } else {
        call.stream(ValueLocation::Slot(Slot::Stdin))?
            .read(|reader| reader.rest())
            .map_err(Refusal::from)
    };
    reply(call, source.map(|source| without_preamble(&source).into()))
}

/// Drops a BOM and a first line that starts with `#`. That line's LF stays, to keep the line
/// numbers right.
fn without_preamble(source: &Bytes) -> Bytes {
    let text = source.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(source);
    let comment = text.iter().take_while(|&&byte| text[0] == b'#' && byte != b'\n').count();
    source.slice(source.len() - text.len() + comment..)
}

/// `package.searchpath`.
fn search_path(call: &mut Call) -> Outcome {
    let (separator, replacement) = (call.name_or(3, ".")?, call.name_or(4, "/")?);
    let name = replace(call, &call.name(1)?, &separator, &replacement)?;
    let candidates = replace(call, &call.name(2)?, b"?", &name)?;
    for candidate in candidates.split(|&byte| byte == b';') {
        match open_stream(call, candidate, &Opening::new(Mode::READ))?.map(drop) {
            Ok(()) => return call.reply([Value::string(candidate.to_vec())]),
            Err(refusal) if refusal.is_over_quota => {
                return call.reply([Value::Nil, Value::string(refusal.about(candidate).message())]);
            }
            Err(_) => {}
        }
    }
    let list = replace(call, &candidates, b";", b"'\n\tno file '")?;
    let tried = replace(call, b"no file '?'", b"?", &list)?;
    call.reply([Value::Nil, Value::string(tried)])
}

/// Replaces each `old` in `text` with `new`. The result can be as long as the product of two of a
/// script's strings, so it must fit within Lua's limit on memory.
fn replace(call: &Call, text: &[u8], old: &[u8], new: &[u8]) -> Outcome<Vec<u8>> {
    let matches = || memchr::memmem::find_iter(text, old).take_while(|_| !old.is_empty());
    let most = matches().count().saturating_mul(new.len()).saturating_add(text.len());
    let mut replaced = Vec::new();
    replaced.try_reserve_exact(most)?;
    if !call.has_room_for(most) {
        return Err(CallError::OutOfMemory);
    }
    let mut copied = 0;
    for start in matches() {
        replaced.extend_from_slice(&text[copied..start]);
        replaced.extend_from_slice(new);
        copied = start + old.len();
    }
    replaced.extend_from_slice(&text[copied..]);
    Ok(replaced)
}
