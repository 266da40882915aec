-- Functions that replace all the entries in a span of a packed table's keys, if they are those that the client expects.
-- The scope's epoch counts the small blocks at the end of each series, so that they are joined from time to time.
local MOST_SMALL_BLOCKS = 7

-- From ARGV[at] on: their count; then for each its table, series, lowest and highest key, the digest of its expected
-- entries, 1 if its new rows are few, the count of its new blocks, and their keys and values.
-- Returns them, and the position after them.
local function read_replacements(prefix, at)
  local replacements = {}
  local count = tonumber(ARGV[at])
  at = at + 1
  for i = 1, count do
    local name, series, low, high, expected, is_small, blocks = unpack(ARGV, at, at + 6)
    replacements[i] = {
      name = name,
      rows = prefix .. 'rows:' .. name,
      index = prefix .. 'index:' .. name,
      counter = name .. '/' .. series,
      series = series,
      low = low,
      high = high,
      expected = expected,
      is_small = is_small == '1',
      blocks_at = at + 7,
      blocks = tonumber(blocks),
    }
    at = at + 7 + 2 * blocks
  end
  return replacements, at
end

local function entries_within(span)
  local entries = {}
  for _, key in ipairs(redis.call('ZRANGE', span.index, '[' .. span.low, '[' .. span.high, 'BYLEX')) do
    append(entries, key, redis.call('HGET', span.rows, key))
  end
  local key, value = entry_across(span.rows, span.index, span.high)
  if key then append(entries, key, value) end
  return entries
end

local function digest_of(entries)
  local parts = {}
  for i = 1, #entries, 2 do append(parts, entries[i], redis.sha1hex(entries[i + 1])) end
  return table.concat(parts)
end

-- The small blocks before an empty span, and the block that they follow unless it is full, if it is time to join them.
local function entries_to_join(span, epoch)
  local small = tonumber(redis.call('HGET', epoch, span.counter) or 0)
  if small == 0 or (span.is_small and small < MOST_SMALL_BLOCKS) then return {} end

  local entries = {}
  local keys = redis.call('ZRANGE', span.index, '(' .. span.low, '[' .. span.series, 'BYLEX', 'REV', 'LIMIT', 0, small + 1)
  for _, key in ipairs(keys) do
    local value = redis.call('HGET', span.rows, key)
    local _, _, is_full = header_of(key, value)
    if is_full then break end
    table.insert(entries, 1, value)
    table.insert(entries, 1, key)
  end
  return entries
end

-- Returns nothing if all can be applied. Otherwise it returns, for each, the entries that the client must take in.
local function entries_needed(replacements, epoch)
  local has_counters = is_format_2(epoch)
  local needed, joined, is_ready = {}, {}, true
  for i, span in ipairs(replacements) do
    span.entries = entries_within(span)
    needed[i] = span.entries
    if digest_of(span.entries) ~= span.expected then
      is_ready = false
    elseif #span.entries == 0 and span.blocks > 0 and has_counters then
      needed[i] = entries_to_join(span, epoch)
      if #needed[i] > 0 then joined[#joined + 1] = span.counter end
    end
  end
  if is_ready and #joined == 0 then return nil end
  for _, counter in ipairs(joined) do redis.call('HDEL', epoch, counter) end
  return needed
end

-- After `entries_needed` has returned nothing.
local function apply_replacements(replacements, epoch, tables)
  for _, span in ipairs(replacements) do
    for i = 1, #span.entries, 2 do
      redis.call('HDEL', span.rows, span.entries[i])
      redis.call('ZREM', span.index, span.entries[i])
    end
    for at = span.blocks_at, span.blocks_at + 2 * span.blocks - 1, 2 do
      redis.call('HSET', span.rows, ARGV[at], ARGV[at + 1])
      redis.call('ZADD', span.index, '0', ARGV[at])
    end

    if span.is_small and span.blocks > 0 and #span.entries == 0 then redis.call('HINCRBY', epoch, span.counter, '1') end
    if span.blocks > 0 then
      redis.call('SADD', tables, span.name)
    elseif redis.call('EXISTS', span.rows) == 0 then
      redis.call('SREM', tables, span.name)
    end
  end
end
