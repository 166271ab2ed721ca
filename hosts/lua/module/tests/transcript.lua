-- Prints the log of a script of calls: `transcript.lua SCRIPT FILE`. It must be the same with the
-- module installed and without.
dofile "hosts/lua/tests/dialects/prelude.lua"
for _, line in ipairs(assert(loadfile(arg[1]))(arg[2])) do io.stdout:write(line, "\n") end
