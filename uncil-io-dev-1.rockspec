rockspec_format = "3.0"
package = "uncil-io"
version = "dev-1"

-- For `luarocks make` in a checkout, which does not fetch the source.
source = { url = "git+file://." }

description = {
  summary = "Lua's io library, with text encodings",
  detailed = [[
    require("uncil_io") gives an io library that behaves as the interpreter's own, and can also
    read and write files in any common encoding. Building it needs Rust.
  ]],
  license = "MIT",
}

supported_platforms = { "unix" }
dependencies = { "lua >= 5.1, < 5.6" }

build = {
  type = "command",
  -- LuaJIT says that it is 5.1, and the module for 5.1 serves it too.
  build_command = [[
    module=$(hosts/lua/module/build "$("$(LUA)" -e 'io.write(_VERSION:sub(5))')") &&
    cp "$module" target/lua/uncil_io.so
  ]],
  install = { lib = { uncil_io = "target/lua/uncil_io.so" } },
  copy_directories = {},
}
