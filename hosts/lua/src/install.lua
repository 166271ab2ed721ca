-- Gives the module its function `install`.

---@type iolib, table<string, any>
local ours, loaded = ...

--- Makes the module the `io` of this state, and returns it.
---@return iolib
function ours.install()
  ---@type iolib?
  local previous = loaded.io
  if previous and previous ~= ours then
    -- A script that has redirected its default files keeps them.
    for default, standard in pairs { input = "stdin", output = "stdout" } do
      local file = previous[default] and previous[default]()
      local is_redirected = file ~= previous[standard] and ours.type(file) == "file"
      if is_redirected and ours[default]() == ours[standard] then ours[default](file) end
    end
  end
  loaded.io, io = ours, ours
  return ours
end
