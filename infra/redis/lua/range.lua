-- KEYS: a table's rows and its index. ARGV: ZRANGE's arguments after the key. Returns key, value, key, value, ...
local rows = {}
for _, key in ipairs(redis.call('ZRANGE', KEYS[2], unpack(ARGV))) do
  rows[#rows + 1] = key
  rows[#rows + 1] = redis.call('HGET', KEYS[1], key)
end
return rows
