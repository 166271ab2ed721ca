//! Lua 2.1's formats, against the manual's grammar and `string.format`.
#![no_main]

use uncil_io::module::{Host, Mask};
use uncil_io_lua::Dialect;
use uncil_io_lua::mlua::{BString, Function, Lua};

const CHECK: &str = r#"
    local function expected(format, number)
        local kind, side, width, point, digits = format:lower():match("^([sfi])([<|>]?)(%d*)(%.?)(%d*)$")
        if not kind then return nil end
        width, digits = tonumber(width) or 0, tonumber(digits) or 0
        if width > 999 or digits > 99 then return false end
        local text = kind == "s" and ("%g"):format(number)
            or kind == "f" and ("%." .. (point == "" and 6 or digits) .. "f"):format(number)
            or ("%." .. math.max(digits, 1) .. "d"):format((math.modf(number)))
        if width > 0 and #text > width then return ("*"):rep(width) end
        local blanks = math.max(width - #text, 0)
        local before = side == "<" and 0 or side == "|" and blanks // 2 or blanks
        return (" "):rep(before) .. text .. (" "):rep(blanks - before)
    end

    return function(format, number, input)
        format = format:match("^[^\0]*")
        local wanted, reader, writer = expected(format, number), io.pipe()
        io.input(reader) io.output(writer)
        if wanted ~= false then
            assert(pcall(write, number, format) == (wanted ~= nil))
            assert(not wanted or reader:read(#wanted) == wanted)
        end
        write(input) writeto()
        assert(pcall(read, format) == (format:find("^[sSfFiI]%d*$") ~= nil))
        for _ = 0, #input do read() end
        assert(read() == nil)
        readfrom()
    end
"#;

thread_local! {
    static STATE: (Function, Lua) = {
        let lua = Lua::new();
        uncil_io_lua::install(&lua, &Host::new(Mask::ALL), Dialect::Classic).unwrap();
        (lua.load(CHECK).eval().unwrap(), lua)
    };
}

libfuzzer_sys::fuzz_target!(|input: (&[u8], i32, &[u8])| {
    let (format, hundredths, text) = input;
    // The text must fit in a pipe.
    let arguments = (
        BString::from(format),
        f64::from(hundredths) / 100.0,
        BString::from(&text[..text.len().min(4096)]),
    );
    STATE.with(|(check, _)| check.call::<()>(arguments).unwrap());
});
