-- C modules take our files, and we take theirs: `c_modules.lua FOLDER`, with our io in place. It
-- leaves `ours` and `theirs` open in the folder, for the exit to flush.
dofile "hosts/lua/tests/dialects/prelude.lua"
local c, lfs, term = require "stdio", require "lfs", require "term"
local name = arg[1] .. "/file"
local function contents() return io.open(name):read("*a") end
assert(io.stdout.setencoding, "our io is not in place")

same("0 1 2 false", c.fileno(io.stdin), c.fileno(io.stdout), c.fileno(io.stderr), term.isatty(io.tmpfile()))

-- The lock is on our descriptor, so the system lists it until we let go.
local file = assert(io.open(name, "w+"))
local function is_locked()
  return io.open("/proc/self/fdinfo/" .. c.fileno(file)):read("*a"):find("lock:.*WRITE") ~= nil
end
same("false true true true false", is_locked(), lfs.lock(file, "w"), is_locked(), lfs.unlock(file), is_locked())
assert(lfs.setmode(file, "binary"))

-- C and Lua take turns at one position, with no flush or seek between.
file:write("12 ")
c.puts(file, "34;")
file:write("ab\n")
same("9 0 '12' 2", c.tell(file), c.rewind(file), file:read(2), c.tell(file))
same("34 ';' 97 'b' -1", c.scan(file), file:read(1), c.getc(file), file:read(), c.getc(file))
same("0 49", file:seek("set"), c.getc(file))
same("true 'closed file'", c.close(file), io.type(file))
assert(not pcall(file.read, file) and not pcall(c.getc, file))

-- So they do in a file that is only read, whose lines come from a copy.
file = io.open(name, "w")
assert(file:write("one\ntwo\nthree\n") and file:close())
file = io.open(name)
local next_line = file:lines()
same("'one' 116 'wo' 8 'th' 114 'ee'", next_line(), c.getc(file), next_line(), c.tell(file), file:read(2), c.getc(file), next_line())

-- Even a buffer that C asks for keeps the order.
file = io.open(name, "w")
c.buffer(file)
c.puts(file, "a")
file:write("b")
c.puts(file, "c")
same("true 'abc'", file:close(), contents())
assert(not pcall(c.fileno, file) and not pcall(lfs.lock, file, "w"))

-- C sees the bytes of a text file, and fails where we would.
file = io.open(name, "w", "latin1")
file:write("é")
same("1 -1 true '\233\255'", c.puts(file, "\255"), c.getc(file), file:close(), contents())
same("0", c.puts(io.open(name), "x"))

file = io.popen("cat > " .. name, "w")
file:write("piped ")
assert(c.fileno(file) > 2 and c.puts(file, "too") == 1 and file:close())
same("'piped too'", contents())

-- The descriptor of a file that has been rotated away is not handed out.
file = io.open(name)
assert(file:read("*a") and os.remove(name))
local successor = io.open(name, "w")
assert(successor:write("new") and successor:close() and file:reopen())
same("-1 110 'ew' true", c.fileno(file), c.getc(file), file:read("*a"), file:close())

for _ = 1, 50 do c.puts(io.open(name, "a"), "") end
collectgarbage()

-- LuaJIT's own io takes no file that a C module has made.
if not jit then
  file = c.open(name, "w+")
  assert(io.type(file) == "file" and io.output(file) == file and io.input(file) == file)
  assert(io.write("x\n") and file:write("y") and file:seek("set"))
  same("'x' 'y' true 'closed file'", io.read(), io.lines()(), io.close(), io.type(file))
  c.open(name, "w"):write("collected")
  collectgarbage()
  same("'collected'", contents())
end

OURS, THEIRS = io.open(arg[1] .. "/ours", "w"), jit and io.open(arg[1] .. "/theirs", "w") or c.open(arg[1] .. "/theirs", "w")
OURS:write("at ")
c.puts(THEIRS, "exit")
if arg[2] == "exit" then os.exit(0) end
