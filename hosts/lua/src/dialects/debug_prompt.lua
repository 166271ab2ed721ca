-- Makes `debug` callable, as the interactive prompt of Lua 2.1.

---@type iolib
local io = ...
local stdin, stderr = io.stdin, io.stderr
local load, pcall, tostring = loadstring or load, pcall, tostring

---@param line string
local function run(line)
  local chunk, problem = load(line, "=(debug command)", "t")
  local succeeded = chunk ~= nil
  if chunk then succeeded, problem = pcall(chunk) end
  if not succeeded then stderr:write(tostring(problem), "\n") end
end

local function prompt()
  while true do
    stderr:write("lua_debug> ")
    stderr:flush()
    ---@type string?
    local line = stdin:read()
    if not line or line == "cont" or line == "cont\r" then return end
    run(line)
  end
end

debug = setmetatable(debug or {}, { __call = prompt })
