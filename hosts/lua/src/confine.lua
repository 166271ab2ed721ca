-- Replaces what could start a process and, if files are confined, what could reach a file or run
-- code that is not Lua source. It runs in every version of Lua. A host may have left out any
-- library, or only taken its global away.

---@class Helpers
---@field forbid fun(name: string): nil, string, integer?
---@field is_binary fun(chunk: any): boolean
---@field read_source fun(name: string?): string?, string?
---@field search_path fun(name: string, path: string, separator: string?, replacement: string?): string?, string?

---@type boolean, Helpers, table<string, any>, any
local is_confined, helpers, loaded, package_of_require = ...
local forbid, is_binary = helpers.forbid, helpers.is_binary
local read_source, search_path = helpers.read_source, helpers.search_path
local error, pairs, type = error, pairs, type

--- The tables among up to three values, as a set.
---@return table<table, true>
local function tables(first, second, third)
  local found = {}
  for _, value in pairs { first, second, third } do
    if type(value) == "table" then found[value] = true end
  end
  return found
end

for os in pairs(tables(os, loaded.os)) do
  ---@param command string?
  ---@return boolean?, string?, integer?
  function os.execute(command)
    if command == nil then return false end
    return forbid(command)
  end
  if is_confined then
    os.remove, os.rename = forbid, forbid
    function os.tmpname() error("unable to generate a unique filename", 2) end
  end
end

if not is_confined then return end

-- Upvalues and the registry lead to everything that is taken away here. LuaJIT's FFI calls any C
-- function, and its other modules read and write raw memory. Our own module has no policy.
debug, loaded.debug = nil, nil
for _, name in pairs { "ffi", "jit.util", "jit.profile", "string.buffer", "uncil_io" } do
  loaded[name] = nil
  for package in pairs(tables(package, loaded.package, package_of_require)) do
    if package.preload then package.preload[name] = nil end
  end
end

local raw_load, raw_loadstring = load, loadstring
local takes_mode = not (_VERSION == "Lua 5.1" and not loaded.jit)

--- The `load` of Lua 5.1, which has no mode, but refusing a binary chunk.
---@param chunk string|function
---@param name string?
---@return function?, string?
local function load_without_mode(chunk, name)
  local refusal = "attempt to load a binary chunk"
  if type(chunk) ~= "function" then
    if is_binary(chunk) then return nil, refusal end
    return raw_loadstring(chunk, name)
  end
  local is_first = true
  return raw_load(function()
    local piece = chunk()
    if is_first and is_binary(piece) then error(refusal, 0) end
    -- Lua 5.1 asks again after an empty piece, and takes what it then gets as the start.
    is_first = is_first and (piece == nil or piece == "")
    return piece
  end, name)
end

---@param chunk string|function
---@param name string?
---@param mode string?
---@param ... table the environment, where nil differs from none
---@return function?, string?
local function load_text(chunk, name, mode, ...)
  if not takes_mode then return load_without_mode(chunk, name) end
  return raw_load(chunk, name, mode == "b" and "" or "t", ...)
end

---@param name string?
---@param mode string?
---@param ... table
---@return function?, string?
local function load_file(name, mode, ...)
  local source, problem = read_source(name)
  if not source then return nil, "cannot open " .. problem end
  return load_text(source, name and "@" .. name or "=stdin", mode, ...)
end

load, loadstring, loadfile = raw_load and load_text, raw_loadstring and load_text, load_file

---@param name string?
---@return any ...
function dofile(name)
  local chunk, problem = load_file(name)
  if not chunk then error(problem, 0) end
  return chunk()
end

-- Before Lua 5.4, a searcher starts its own line of the message.
local line_start = (_VERSION == "Lua 5.4" or _VERSION == "Lua 5.5") and "" or "\n\t"

for package in pairs(tables(package, loaded.package, package_of_require)) do
  ---@param name string
  ---@return function|string?, string?
  local function search_lua(name)
    if type(package.path) ~= "string" then error("'package.path' must be a string", 0) end
    local file, tried = search_path(name, package.path)
    if not file then return line_start .. tried end
    local chunk, problem = load_file(file)
    if not chunk then
      error("error loading module '" .. name .. "' from file '" .. file .. "':\n\t" .. problem, 0)
    end
    return chunk, file
  end

  ---@return nil, string, string
  local function loadlib() return nil, "the host allows no C modules", "absent" end

  -- A `require` of the host's own may have the globals, or any table, as its upvalue.
  if package.searchers or package.loaders or package.loadlib then
    package.loadlib, package.searchpath, package.cpath = loadlib, search_path, ""
    local searchers = { (package.searchers or package.loaders or {})[1] }
    searchers[#searchers + 1] = search_lua
    package.searchers, package.loaders = package.searchers and searchers, package.loaders and searchers
  end
end
