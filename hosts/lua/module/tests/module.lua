-- `require` and `install`, in a stock interpreter of any version. It prints "abcd" if all is well.
dofile "hosts/lua/tests/dialects/prelude.lua"
local stock, name, other = io, os.tmpname(), os.tmpname()
local early = assert(stock.open(other, "w+"))
local function complaint() return select(2, pcall(function() early:seek("top") end)) end
local early_complaint = complaint()

local globals = {}
for key, value in pairs(_G) do globals[key] = value end
local ours = require "uncil_io"
for key, value in pairs(_G) do assert(globals[key] == value, key) end
assert(package.loaded.io == stock and ours ~= stock)

local file = assert(ours.open(name, "w", "utf16"))
assert(file:write("é\n", 1.5) and file:close())
same("'\255\254\233\0\n\0001\0.\0005\0'", stock.open(name):read("*a"))
same("'é' 1.5", ours.open(name, "r", "auto"):read("*l", "*n"))

-- The interpreter's own functions take our files.
file = assert(ours.open(name, "w+"))
file:write("one ")
stock.output(file)
stock.write("two ")
file:write("three")
same("'file' 0 'one'", stock.type(file), file:seek("set"), file:read(3))
stock.input(file)
same("' two' ' three'", stock.read(4), file:read("*a"))
same("true 'closed file' 'closed file'", stock.close(), stock.type(file), ours.type(file))
assert(not pcall(file.read, file) and not pcall(stock.write, "x"))
same("nil 'cannot close standard file' 'file'", stock.close(ours.stdout), select(2, stock.close(ours.stdout)), ours.type(ours.stdout))
stock.input(stock.stdin)

-- Files and default files from before `install` keep working, with their own messages.
stock.output(early)
assert(ours.install() == ours and io == ours and require "io" == ours and io.output() == early)
assert(io.write("a\n", 2, "\n") and early:write("c") and io.flush() and early:seek("set"))
assert(complaint() == early_complaint)
io.input(early)
same("'a' '2' 'c' 'file'", io.read(), io.lines()(), early:read("*a"), io.type(early))
assert(tostring(early):find("^file %(0x"))
raises("this call needs a file that uncil_io has opened", early.setencoding, early, "utf8")
same("true 'closed file'", io.close(), io.type(early))
assert(not pcall(io.read) and not pcall(io.output, early))
io.output(io.stdout)
stock.output(stock.stdout)
assert(ours.install() == ours and io.output() == io.stdout)

-- A file of the interpreter's own io is still closed when it is collected, and flushed for a child.
stock.open(name, "w"):write("collected")
collectgarbage()
file = stock.open(other, "w")
file:write(" and flushed")
same("'collected and flushed'", io.popen("cat " .. name .. " " .. other):read("*a"))

if jit then
  local ffi = require "ffi"
  ffi.cdef "int fputs(const char *text, struct FILE *file);"
  file = io.open(name, "w")
  file:write("Lua ")
  ffi.C.fputs("FFI", file)
  same("true 'Lua FFI'", file:close(), io.open(name):read("*a"))
end
assert(os.remove(name) and os.remove(other))

-- The two libraries share C's buffer, and a finalizer can still write while the state closes.
local function finalize() ours.write("d") end
LAST = newproxy and newproxy(true) or setmetatable({}, { __gc = finalize })
getmetatable(LAST).__gc = finalize
ours.write("a")
stock.write("b")
ours.stdout:write("c")
