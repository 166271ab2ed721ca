-- Returns the results of seeded random calls, and the file that each sequence leaves.
local name, log = ..., {}
local random = math.random
local function pick(list) return list[random(#list)] end

-- Before Lua 5.3, Lua's own io loses the rest of a line after a NUL.
local NUL = math.type and "\0" or "\1"
local LINE = pcall(io.tmpfile().read, io.tmpfile(), "*L") and "*L" or "*l"
local PIECES = { "\n", "\n", "\r\n", " ", "\t", NUL, "\255", "é", "abc", "0", "12", "0x", "1F", ".", "e", "p", "-", "+" }
local function text(most)
  local pieces = {}
  for index = 1, random(0, most) do pieces[index] = pick(PIECES) end
  return table.concat(pieces):rep(random(40) == 1 and 300 or 1)
end
local function format() return pick { "*n", "*n", "*l", LINE, "*l", 0, 1, 5, 300, random(9) == 1 and "*a" or LINE } end
local function value() return pick { text(6), text(6), random(-99, 99), random(1e9) * random(1e9), random() * 10.0 ^ random(-9, 20) } end

local READS = {
  function(file) return "read", file:read() end,
  function(file) return "read", file:read(format()) end,
  function(file) return "read", file:read(format(), format(), format()) end,
  function(file) return "lines", pcall(file:lines(format(), format())) end,
}
local WRITES = {
  function(file) return "write", file:write(value(), "w") end,
  function(file) return "write", file:write(value(), value(), value(), "w") end,
}
local OTHERS = {
  function(file) return "tell", file:seek() end,
  function(file)
    local origin, offset = pick { "set", "cur", "end" }, random(-20, 40)
    -- A write past the end would leave NULs.
    if NUL ~= "\0" then origin, offset = pick { "cur", "end" }, -math.abs(offset) end
    return "seek", file:seek(origin, offset)
  end,
  function(file) return "flush", file:flush() end,
}

for seed = 1, 1500 do
  math.randomseed(seed)
  local first = assert(io.open(name, "w"))
  first:write(text(60))
  first:close()
  local mode = pick { "r", "w", "a", "r+", "r+", "w+", "a+" } .. pick { "", "b" }
  local file, last = assert(io.open(name, mode)), nil
  log[#log + 1] = show(seed, mode, file:setvbuf(pick { "no", "line", "full", "full" }))
  for _ = 1, 40 do
    local kind = pick { READS, READS, WRITES, OTHERS }
    -- Before Lua 5.3, its own io misses some such failures, and repeats others.
    local is_wrong_way = not mode:find("+", 1, true) and (kind == READS) ~= (mode:sub(1, 1) == "r")
    if is_wrong_way and not math.type then kind = OTHERS end
    if kind ~= OTHERS then
      -- C leaves it undefined to change direction without a seek.
      if last ~= kind then file:seek() end
      last = kind
    end
    log[#log + 1] = show(pick(kind)(file))
  end
  log[#log + 1] = show(file:close())
  local left = assert(io.open(name))
  log[#log + 1] = left:read("*a")
  left:close()
end
return log
