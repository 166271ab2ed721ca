-- `show` describes values, and `same` checks a list of them against its description.
local format, concat = string.format, table.concat

function show(...)
  local parts, count = { ... }, select("#", ...)
  for index = 1, count do
    local part = parts[index]
    parts[index] = type(part) == "string" and "'" .. part .. "'" or io and io.type(part) or tostring(part)
  end
  return concat(parts, " ", 1, count)
end

function same(expected, ...)
  if show(...) ~= expected then error(format("got %q, not %q", show(...), expected), 2) end
end

function raises(expected, call, ...)
  local succeeded, message = pcall(call, ...)
  if succeeded or message ~= expected then error(format("raised %q, not %q", tostring(message), expected), 2) end
end
