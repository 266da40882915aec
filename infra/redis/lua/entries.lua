-- Functions for the entries of a packed table. Each is one row as text, or a block of rows under its last key.

-- Its first key, its count of rows, and whether it is a full block. packing/block.ts describes the header.
local function header_of(key, value)
  if string.byte(value, 1) ~= 255 then return key, 1, false end
  local is_full, count, first_key = struct.unpack('<BBI4c0', value, 2)
  return first_key, count, is_full == 1
end

-- By their bytes. Lua's own order follows the server's locale.
local function is_after(a, b)
  for i = 1, math.min(#a, #b) do
    local x, y = string.byte(a, i), string.byte(b, i)
    if x ~= y then return x > y end
  end
  return #a > #b
end

-- The key and the value of the first entry that ends after `key`, if it starts no later.
local function entry_across(rows, index, key)
  local last_key = redis.call('ZRANGE', index, '(' .. key, '+', 'BYLEX', 'LIMIT', 0, 1)[1]
  if not last_key then return nil end
  local value = redis.call('HGET', rows, last_key)
  if is_after(header_of(last_key, value), key) then return nil end
  return last_key, value
end

local function append(entries, key, value)
  entries[#entries + 1] = key
  entries[#entries + 1] = value
end
