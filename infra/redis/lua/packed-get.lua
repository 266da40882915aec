-- KEYS: a packed table's rows and its index. ARGV: keys of rows.
-- Returns the entries that may hold them, as key, value, key, value, ...
local rows, index = KEYS[1], KEYS[2]
local entries, seen = {}, {}
for _, key in ipairs(ARGV) do
  local last_key = redis.call('ZRANGE', index, '[' .. key, '+', 'BYLEX', 'LIMIT', 0, 1)[1]
  if last_key and not seen[last_key] then
    local value = redis.call('HGET', rows, last_key)
    if not is_after(header_of(last_key, value), key) then
      seen[last_key] = true
      append(entries, last_key, value)
    end
  end
end
return entries
