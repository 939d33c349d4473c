local id, token, worker = arguments()
local status, format, queued_at = get(id, 'status', 'format', 'queued_at')
-- A claim whose answer was lost can be repeated with the same token.
if not holds_lease(id, token) then
  -- A record of a later format is left to a later worker, whose sweep sends its message again.
  if status ~= 'queued' or tonumber(format) > FORMAT then return false end
  move(id, 'running')
  set(id, 'token', token, 'worker', worker, 'claimed_at', now)
  redis.call('HSETNX', key('job', id), 'started_at', now)
  redis.call('HINCRBY', key('job', id), 'attempts', 1)
  observe('job_wait_seconds', now - queued_at)
end
redis.call('ZADD', key('leases'), now + lease, id)
return {redis.call('GET', key('request', id)), get(id, 'attempts', 'progress', 'stop', 'request_id')}
