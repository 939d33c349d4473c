local id, owner, name, request, format, webhook, idempotency, fingerprint, request_id, quota, deadline,
  disk_room, priority = arguments()
if now > tonumber(deadline) then return {'late'} end

local idempotency_key = key('idempotency', owner, idempotency)
local earlier = idempotency ~= '' and redis.call('GET', idempotency_key)
if earlier then
  if get(earlier, 'fingerprint') ~= fingerprint then return {'conflict'} end
  return {'repeated', record(earlier)}
end

local function size(status) return redis.call('ZCARD', key('list', status, owner)) end
if size('queued') + size('running') >= tonumber(quota) then return {'quota'} end

-- The last tenth is kept for the results of accepted jobs.
local used, allowed = memory()
if allowed > 0 and used > 0.9 * allowed then return {'full'} end
if used > tonumber(disk_room) then return {'disk'} end

-- Microseconds, made unique: a cursor that says nothing about other owners' jobs.
local newest = redis.call('ZRANGE', key('list', 'all', owner), -1, -1, 'WITHSCORES')[2] or 0
local position = math.max(microseconds, newest + 1)

redis.call('SET', key('request', id), request)
set(id, 'format', format, 'id', id, 'owner', owner, 'name', name, 'position', position,
  'attempts', 0, 'created_at', now, 'request_id', request_id)
if webhook ~= '' then set(id, 'webhook_url', webhook) end
if priority ~= '' then set(id, 'priority', priority) end
if idempotency ~= '' then
  redis.call('SET', idempotency_key, id)
  set(id, 'idempotency', idempotency_key, 'fingerprint', fingerprint)
end
redis.call('ZADD', key('list', 'all', owner), position, id)
enqueue(id, 'LPUSH')
count('jobs_submitted')
return {'created', record(id)}
