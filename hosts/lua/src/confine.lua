-- Replaces what could start a process and, if files are confined, what could reach a file or run
-- code that is not Lua source. A host may have left out any library, so each is looked for first.

---@class Helpers
---@field read_source fun(name: string?): string?, string?
---@field search_path fun(name: string, path: string, separator: string?, replacement: string?): string?, string?
---@field refuse fun(name: string): nil, string, integer?

---@type boolean, Helpers
local is_confined, helpers = ...
local read_source, search_path, refuse = helpers.read_source, helpers.search_path, helpers.refuse

if os then
  ---@param command string?
  ---@return boolean?, string?, integer?
  function os.execute(command)
    if command == nil then return false end
    return refuse(command)
  end
end

if not is_confined then return end

local error, raw_load, type, package = error, load, type, package

if os then
  os.remove, os.rename = refuse, refuse
  function os.tmpname() error("unable to generate a unique filename", 2) end
end

-- Upvalues and the registry lead to everything that is taken away here.
debug = nil

---@param chunk string|function
---@param name string?
---@param mode string?
---@param ... table the environment, where nil differs from none
---@return function?, string?
local function load_text(chunk, name, mode, ...)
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

load, loadfile = load_text, load_file

---@param name string?
---@return any ...
function dofile(name)
  local chunk, problem = load_file(name)
  if not chunk then error(problem, 0) end
  return chunk()
end

if not package then return end

---@param name string
---@return function|string?, string?
local function search_lua(name)
  if type(package.path) ~= "string" then error("'package.path' must be a string", 0) end
  local file, tried = search_path(name, package.path)
  if not file then return tried end
  local chunk, problem = load_file(file)
  if not chunk then
    error("error loading module '" .. name .. "' from file '" .. file .. "':\n\t" .. problem, 0)
  end
  return chunk, file
end

---@return nil, string, string
function package.loadlib() return nil, "the host allows no C modules", "absent" end

package.searchpath, package.cpath = search_path, ""
package.searchers = { package.searchers[1], search_lua }
package.loaded.debug = nil
