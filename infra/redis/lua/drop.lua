-- Removes a scope, and gives it a new epoch so that every token read before is stale.
-- KEYS: the scope's epoch, its writers, its tables. ARGV: the new epoch, and the prefix of the scope's keys.
-- The keys made here share the scope's hash tag, so they lie on the same node of a cluster.
local epoch, writers, tables = KEYS[1], KEYS[2], KEYS[3]
local new_epoch, prefix = ARGV[1], ARGV[2]

for _, writer in ipairs(redis.call('SMEMBERS', writers)) do
  redis.call('UNLINK', prefix .. 'head:' .. writer)
end
for _, name in ipairs(redis.call('SMEMBERS', tables)) do
  redis.call('UNLINK', prefix .. 'rows:' .. name, prefix .. 'index:' .. name)
end
redis.call('UNLINK', writers, tables)
if is_format_2(epoch) then
  redis.call('DEL', epoch)
  redis.call('HSET', epoch, 'epoch', new_epoch)
else
  redis.call('SET', epoch, new_epoch)
end
