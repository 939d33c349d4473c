-- A message calls a worker to the job that it names or, with `any`, to whichever job is next.
local called, token, worker, any = arguments()

-- A claim whose answer was lost can be repeated with the same token.
local function claimed_before()
  for _, id in ipairs(running_jobs()) do
    if holds_lease(id, token) then return id end
  end
end

local id = claimed_before()
if not id then
  -- A record of a later format is left to a later worker, whose sweep sends its message again.
  if not can_start(called) then return false end
  join_line(called)
  id = any == 'any' and next_job() or called
  if id ~= called then
    -- The two jobs exchange messages, so that every job that waits still has its own.
    redis.call('RPUSH', own_queue(called), message(called))
    if redis.call('LREM', QUEUE, -1, message(id)) == 0 then redis.call('LREM', own_queue(id), -1, message(id)) end
  end
  move(id, 'running')
  set(id, 'token', token, 'worker', worker, 'claimed_at', now)
  redis.call('HSETNX', key('job', id), 'started_at', now)
  redis.call('HINCRBY', key('job', id), 'attempts', 1)
  observe('job_wait_seconds', now - get(id, 'queued_at'))
  go_to_end_of_line((get(id, 'owner')))
  redis.call('DEL', key('freed_at'))
end
redis.call('ZADD', key('leases'), now + lease, id)
return {id, redis.call('GET', key('request', id)), get(id, 'attempts', 'progress', 'stop', 'request_id', 'spent')}
