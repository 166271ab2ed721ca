-- Run by a stock Lua 5.4 that can find the module. It prints "abc" if all is well.
local stock = io
local ours = require "uncil_io"
assert(io == stock and ours ~= stock and stock.type(ours.stdout) == nil)

local name = os.tmpname()
assert(assert(ours.open(name, "w", "utf16")):write("é\n", 1.5):close())
assert(stock.open(name):read("a") == "\xFF\xFE\xE9\0\n\0001\0.\0005\0")
local line, number = ours.open(name, "r", "auto"):read("l", "n")
assert(line == "é" and number == 1.5 and os.remove(name))
assert(select(2, pcall(ours.open, name, "rw")) == "bad argument #2 to 'uncil_io.open' (invalid mode)")

-- The two libraries share C's buffer, and a finalizer can still write while the state closes.
LAST = setmetatable({}, { __gc = function() ours.write("c") end })
ours.write("a")
stock.write("b")
