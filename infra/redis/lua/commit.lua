-- Compare-and-set of one writer's head, with its rows and outbox.
-- KEYS: the head, the scope's epoch, its writers, its tables; then the rows and the index of each table written.
-- ARGV: expected token, new token, writer, value, outbox, the format to write, the prefix of the scope's keys, and the
--       replacements in packed tables; then for each table of text its name, the counts of rows to put and to remove,
--       the keys and values to put, and the keys to remove.
-- Returns 1; or 0 when the token is stale; or 2 when the scope needs format 2; or the entries that the replacements need.
-- Values stay opaque: Lua would round their numbers.
local head, epoch, writers, tables = KEYS[1], KEYS[2], KEYS[3], KEYS[4]
local expected_token, new_token, writer, value, outbox = ARGV[1], ARGV[2], ARGV[3], ARGV[4], ARGV[5]
local writes_format_2, prefix = ARGV[6] == '2', ARGV[7]

local current_token = token_of(head, epoch)
-- The client sends a command again when its reply was lost.
if current_token == new_token then return 1 end
if current_token ~= expected_token then return 0 end

local has_format_2 = is_format_2(epoch)
if has_format_2 and not writes_format_2 then return 2 end
local replacements, at = read_replacements(prefix, 8)
local needed = entries_needed(replacements, epoch)
if needed then return needed end

-- A Redis that is out of memory refuses a script's first write and no later one, so this is all or nothing.
redis.call('SADD', writers, writer)
if writes_format_2 and not has_format_2 then raise_to_format_2(epoch, writers, prefix) end
redis.call('HSET', head, writes_format_2 and TOKEN or FORMAT_1_TOKEN, new_token, 'value', value, 'outbox', outbox)
apply_replacements(replacements, epoch, tables)

-- `unpack` is limited by Lua's stack, so rows are written this many at a time.
local CHUNK = 1000

-- ARGV holds `count` keys, each followed by its value, from position `at` on.
local function put_rows(rows, index, at, count)
  local past_end = at + 2 * count
  for first = at, past_end - 1, 2 * CHUNK do
    local last = math.min(first + 2 * CHUNK, past_end) - 1
    -- With equal scores, a sorted set orders its members by their bytes.
    local members = {}
    for i = first, last, 2 do
      members[#members + 1] = '0'
      members[#members + 1] = ARGV[i]
    end
    redis.call('HSET', rows, unpack(ARGV, first, last))
    redis.call('ZADD', index, unpack(members))
  end
end

-- ARGV holds `count` keys from position `at` on.
local function remove_rows(rows, index, at, count)
  for i = at, at + count - 1 do
    redis.call('HDEL', rows, ARGV[i])
    redis.call('ZREM', index, ARGV[i])
  end
end

while at <= #ARGV do
  local name, puts, removes = ARGV[at], tonumber(ARGV[at + 1]), tonumber(ARGV[at + 2])
  local rows, index = prefix .. 'rows:' .. name, prefix .. 'index:' .. name
  at = at + 3

  put_rows(rows, index, at, puts)
  at = at + 2 * puts

  remove_rows(rows, index, at, removes)
  at = at + removes

  if removes == 0 or redis.call('EXISTS', rows) == 1 then
    redis.call('SADD', tables, name)
  else
    redis.call('SREM', tables, name)
  end
end
return 1
