-- Every worker runs this once a beat. It returns {id, event} for each job that it had to rescue or fail.
local worker, lost_error = arguments()
local events = {}

redis.call('ZADD', key('workers'), now + lease, worker)
redis.call('ZREMRANGEBYSCORE', key('workers'), '-inf', now)

-- A gap between sweeps means that Redis was away, so nobody could renew. Leases do not age meanwhile.
local gap = now - (redis.call('SET', key('swept_at'), now, 'GET') or 0)
if gap > lease / 3 then
  local leases = redis.call('ZRANGE', key('leases'), 0, -1, 'WITHSCORES')
  for index = 1, #leases, 2 do
    redis.call('ZADD', key('leases'), math.min(leases[index + 1] + gap, now + lease), leases[index])
  end
end

-- Someone may have removed a record by hand; its leftovers must not stop the sweep.
local function exists(id, index)
  if get(id, 'status') then return true end
  redis.call('ZREM', key(index), id)
  return false
end

for _, id in ipairs(due('leases', 100)) do
  if exists(id, 'leases') then
    if tonumber((get(id, 'attempts'))) >= MAX_ATTEMPTS then
      set(id, 'error', lost_error, 'token', '')
      finish(id, 'failed')
      events[#events + 1] = {id, 'failed'}
    else
      enqueue(id, 'RPUSH')
      count('job_retries:lease_expired')
      events[#events + 1] = {id, 'requeued'}
    end
  end
end

-- The oldest jobs' messages are at the head of the queue, where the search begins, so this is cheap.
local function waits_in(queue, id) return redis.call('LPOS', queue, message(id), 'RANK', -1) end
for format, queue in ipairs(QUEUES) do
  local oldest = oldest_queued(format, 50)
  for index = #oldest, 1, -1 do
    local id = oldest[index]
    if exists(id, 'queued') then
      join_line(id)
      if now - get(id, 'queued_at') > lease / 5 and not waits_in(queue, id) and not waits_in(QUEUE, id) then
        redis.call('RPUSH', queue, message(id))
        count('messages_republished')
        events[#events + 1] = {id, 'republished'}
      end
    end
  end
end

-- Redis expires a job's data by itself; its entries in the indexes are left to us.
for _, entry in ipairs(due('expiries', 1000)) do
  forget(entry:match('(%S+) (%S+) (.*)'))
end
return events
