-- Raises a scope to format 2, and replaces entries by others that hold the same rows. No head's token changes.
-- KEYS: the scope's epoch, its writers, its tables; then the rows and the index of the table.
-- ARGV: the prefix of the scope's keys, and the replacements.
-- Returns 1, or 0 when the entries have changed since they were read.
local epoch, writers, tables = KEYS[1], KEYS[2], KEYS[3]
local prefix = ARGV[1]

local replacements = read_replacements(prefix, 2)
if entries_needed(replacements, epoch) then return 0 end

-- Either function begins by removing something, which a Redis that is out of memory allows, and then all that follows.
if not is_format_2(epoch) then raise_to_format_2(epoch, writers, prefix) end
apply_replacements(replacements, epoch, tables)
return 1
