-- KEYS: the head, the scope's epoch. ARGV: the token whose outbox has been published.
if token_of(KEYS[1], KEYS[2]) == ARGV[1] then redis.call('HDEL', KEYS[1], 'outbox') end
