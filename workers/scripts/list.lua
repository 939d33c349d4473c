local owner, status, before, limit = arguments()
local found = redis.call(
  'ZRANGE', key('list', status, owner), before, '-inf', 'BYSCORE', 'REV', 'LIMIT', 0, limit + 1, 'WITHSCORES')
local records = {}
for index = 1, math.min(#found, 2 * limit), 2 do
  local job = record(found[index])
  -- An expired job stays in the index until the next sweep.
  if job[1] then records[#records + 1] = job end
end
return {#found > 2 * limit and found[2 * limit], records}
