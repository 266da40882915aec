-- Functions for a scope of either format. In format 2 its epoch is a hash and not a string, and a head's token is in
-- another field. A release that knows only format 1 thus gets WRONGTYPE before it reads or writes anything there.
local TOKEN, FORMAT_1_TOKEN = 'token2', 'token'

local function is_format_2(epoch)
  return redis.call('TYPE', epoch).ok == 'hash'
end

local function token_of(head, epoch)
  local tokens = redis.call('HMGET', head, TOKEN, FORMAT_1_TOKEN)
  if tokens[1] or tokens[2] then return tokens[1] or tokens[2] end
  if is_format_2(epoch) then return redis.call('HGET', epoch, 'epoch') end
  return redis.call('GET', epoch) or 'new'
end

-- The keys that are made from `prefix` share the scope's hash tag, so they lie on the same node of a cluster.
local function raise_to_format_2(epoch, writers, prefix)
  local first_token = redis.call('GET', epoch) or 'new'
  redis.call('DEL', epoch)
  redis.call('HSET', epoch, 'epoch', first_token)
  for _, writer in ipairs(redis.call('SMEMBERS', writers)) do
    local head = prefix .. 'head:' .. writer
    local token = redis.call('HGET', head, FORMAT_1_TOKEN)
    if token then
      redis.call('HDEL', head, FORMAT_1_TOKEN)
      redis.call('HSETNX', head, TOKEN, token)
    end
  end
end
