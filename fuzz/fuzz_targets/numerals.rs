//! Reading and writing numbers, against Lua's own io.
#![no_main]

use uncil_io::module::{Host, Mask};
use uncil_io_lua::Dialect;
use uncil_io_lua::mlua::{BString, Function, Lua};

const EXERCISE: &str = r#"
    local file = io.tmpfile()
    return function(input)
        local start, log = file:seek("end"), {}
        if start > 1000000 then file:close() file, start = io.tmpfile(), 0 end
        file:write(input, " ")
        if #input >= 8 then file:write((string.unpack("d", input))) end
        file:seek("set", start)
        repeat
            log[#log + 1] = string.format("%q %q", file:read("n"), file:read(1))
        until not file:read(0)
        file:seek("set", start)
        return table.concat(log, " ") .. file:read("a")
    end
"#;

thread_local! {
    static STATES: [(Function, Lua); 2] = [true, false].map(|is_ours| {
        let lua = Lua::new();
        if is_ours {
            uncil_io_lua::install(&lua, &Host::new(Mask::ALL), Dialect::Lua54).unwrap();
        }
        (lua.load(EXERCISE).eval().unwrap(), lua)
    });
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let run =
        |(exercise, _): &(Function, Lua)| exercise.call::<BString>(BString::from(input)).unwrap();
    STATES.with(|[ours, stock]| assert_eq!(run(ours), run(stock)));
});
