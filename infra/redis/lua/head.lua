-- KEYS: the head, the scope's epoch. Returns the token, the value and the outbox.
local head = redis.call('HMGET', KEYS[1], 'value', 'outbox')
return { token_of(KEYS[1], KEYS[2]), head[1], head[2] }
