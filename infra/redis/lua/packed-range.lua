-- KEYS: a packed table's rows and its index. ARGV: ZRANGE's lower and upper bound, 1 to go backwards, and the limit.
-- Returns entries that hold at least so many rows of the range, or all of them, as key, value, key, value, ...
local rows, index = KEYS[1], KEYS[2]
local low, high, is_reverse, limit = ARGV[1], ARGV[2], ARGV[3] == '1', tonumber(ARGV[4])
local entries, found = {}, 0

local function is_enough()
  return limit >= 0 and found >= limit
end

-- An entry that reaches beyond the range counts as one row.
local function add_entry_across_end()
  if high == '+' or is_enough() then return end
  local key, value = entry_across(rows, index, string.sub(high, 2))
  if not key then return end
  append(entries, key, value)
  found = found + 1
end

local keys
if is_reverse then
  add_entry_across_end()
  keys = redis.call('ZRANGE', index, high, low, 'BYLEX', 'REV', 'LIMIT', 0, limit)
else
  keys = redis.call('ZRANGE', index, low, high, 'BYLEX', 'LIMIT', 0, limit)
end

for i, key in ipairs(keys) do
  if is_enough() then break end
  local value = redis.call('HGET', rows, key)
  local first_key, count = header_of(key, value)
  local starts_earlier = i == 1 and is_after(string.sub(low, 2), first_key)
  append(entries, key, value)
  found = found + (starts_earlier and 1 or count)
end

if not is_reverse then add_entry_across_end() end
return entries
