-- Put before every script. The constants in capitals come from workers/connection.py.
--
-- job:<id>                    hash    the record
-- request:<id>, result:<id>   string  deflated JSON
-- idempotency:<owner>:<hash>  string  the id of the job that the key made
-- list:<status|all>:<owner>   zset    ids by position, for listing and the quota
-- queue                       list    Celery's messages
-- queue:<format>              list    those that an older worker took and had to drop
-- queued                      zset    ids by format, then creation time
-- line                        zset    owners whose jobs wait, by the time of their last turn
-- waiting:<owner>             zset    ids in the order in which they are to start
-- stopped                     zset    ids of jobs that wait only to give the result of their best order
-- freed_at                    string  when a worker became free, until the next claim
-- leases, webhooks, workers   zset    ids by the time at which they fall due or lapse
-- expiries                    zset    "<id> <status> <owner>" by expiry time
-- metrics                     hash    counters

local retention, lease = tonumber(ARGV[1]), tonumber(ARGV[2])
local function arguments() return unpack(ARGV, 3) end

-- All times are milliseconds on this one clock, so the machines need not agree on the time.
local clock = redis.call('TIME')
local microseconds = clock[1] * 1000000 + clock[2]
local now = math.floor(microseconds / 1000)

local BUCKETS = {'0.01', '0.05', '0.1', '0.5', '1', '2', '5', '15', '60', '300', '900', '3600'}

local function key(...) return PREFIX .. table.concat({...}, ':') end
local function get(id, ...) return unpack(redis.call('HMGET', key('job', id), ...)) end
local function set(id, ...) redis.call('HSET', key('job', id), ...) end
local function record(id) return redis.call('HMGET', key('job', id), unpack(FIELDS)) end
local function count(name, amount) redis.call('HINCRBY', key('metrics'), name, amount or 1) end
local function due(name, limit) return redis.call('ZRANGEBYSCORE', key(name), '-inf', now, 'LIMIT', 0, limit) end
local function live_workers() return redis.call('ZCOUNT', key('workers'), now, '+inf') end

local function observe(name, milliseconds)
  local bucket = '+Inf'
  for index = #BUCKETS, 1, -1 do
    if milliseconds <= BUCKETS[index] * 1000 then bucket = BUCKETS[index] end
  end
  count(name .. ':' .. bucket)
  count(name .. ':milliseconds', math.max(0, milliseconds))
end

-- Bytes used and allowed; zeros where the server withholds INFO.
local function memory()
  local info = redis.pcall('INFO', 'memory')
  if type(info) ~= 'string' then return 0, 0 end
  return tonumber(info:match('used_memory:(%d+)') or 0), tonumber(info:match('maxmemory:(%d+)') or 0)
end

-- Celery's task message, protocol 2. Written here, it is queued atomically with the record; and as it
-- depends on the id alone, it can be looked for in the queue.
local function message(id)
  return string.format(
    [=[{"body":"[[\"%s\"],{},{}]","content-type":"application/json","content-encoding":"utf-8",]=] ..
    [["headers":{"lang":"py","task":"%s","id":"%s"},]] ..
    [["properties":{"delivery_tag":"%s","delivery_info":{"exchange":"","routing_key":"%s"}}}]],
    id, TASK, id, id, QUEUE)
end

local function holds_lease(id, token)
  local status, holder = get(id, 'status', 'token')
  return status == 'running' and holder == token
end

-- `line`, `waiting` and `stopped` say which job is next. Released versions do not keep them up. So the sweep and
-- the claim enter the jobs that they come across, and an entry that no longer holds is dropped when it is met.
local function line() return redis.call('ZRANGE', key('line'), 0, -1) end
local function go_to_end_of_line(owner) redis.call('ZADD', key('line'), 'XX', microseconds, owner) end

-- Added to a job's position, which is its arrival in microseconds: some thirty years.
local PRIORITY_SHIFT = {high = -1e15, low = 1e15}

local function join_line(id)
  local owner, position, priority, stop = get(id, 'owner', 'position', 'priority', 'stop')
  redis.call('ZADD', key('line'), 'NX', microseconds, owner)
  redis.call('ZADD', key('waiting', owner), position + (PRIORITY_SHIFT[priority] or 0), id)
  if stop then redis.call('ZADD', key('stopped'), 'NX', now, id) end
end

local function leave_line_if_done(owner)
  if redis.call('EXISTS', key('waiting', owner)) == 0 then redis.call('ZREM', key('line'), owner) end
end

local function leave_status(id, status, owner)
  redis.call('ZREM', key('list', status, owner), id)
  if status == 'queued' then
    redis.call('ZREM', key('queued'), id)
    redis.call('ZREM', key('stopped'), id)
    redis.call('ZREM', key('waiting', owner), id)
    leave_line_if_done(owner)
  elseif status == 'running' then
    redis.call('ZREM', key('leases'), id)
  end
end

local function move(id, status)
  local old, owner, position = get(id, 'status', 'owner', 'position')
  if old then leave_status(id, old, owner) end
  redis.call('ZADD', key('list', status, owner), position, id)
  set(id, 'status', status)
end

-- Each format has its own band of scores in `queued`. Workers sweep only the bands that they can solve (those
-- of format 1 stop at the present), or they would send themselves the others' messages again and again.
local BAND = 1e13

local function oldest_queued(format, limit)
  local base = (format - 1) * BAND
  return redis.call('ZRANGEBYSCORE', key('queued'), base, base + now, 'LIMIT', 0, limit)
end

-- Workers take from the right: LPUSH joins the end of the queue, RPUSH its head.
local function enqueue(id, push)
  move(id, 'queued')
  set(id, 'queued_at', now, 'token', '')
  local format, created_at = get(id, 'format', 'created_at')
  redis.call('ZADD', key('queued'), (format - 1) * BAND + created_at, id)
  redis.call(push, QUEUE, message(id))
  join_line(id)
end

local function hand_back(id, progress, reason)
  if progress ~= '' then set(id, 'progress', progress) end
  redis.call('HINCRBY', key('job', id), 'attempts', -1)
  enqueue(id, 'RPUSH')
  count('job_retries:' .. reason)
end

local function running_jobs() return redis.call('ZRANGE', key('leases'), 0, -1) end
local function workers_of(owner) return redis.call('ZCARD', key('list', 'running', owner)) end
local function own_queue(id) return QUEUES[tonumber((get(id, 'format')))] end

local function can_start(id)
  local status, format = get(id, 'status', 'format')
  return status == 'queued' and tonumber(format) <= FORMAT
end

local function first_to_start(index)
  local place = 0
  while true do
    local id = redis.call('ZRANGE', index, place, place)[1]
    if not id or can_start(id) then return id end
    if get(id, 'status') == 'queued' then place = place + 1 else redis.call('ZREM', index, id) end
  end
end

local function first_stopped_job() return first_to_start(key('stopped')) end

local function first_job(owner)
  local id = first_to_start(key('waiting', owner))
  leave_line_if_done(owner)
  return id
end

-- A stopped job needs only a moment. Then comes the key with the fewest workers, and of those the first in the line.
local function next_job()
  local chosen, fewest = first_stopped_job(), math.huge
  if chosen then return chosen end
  for _, owner in ipairs(line()) do
    local workers = workers_of(owner)
    local id = workers < fewest and first_job(owner)
    if id then chosen, fewest = id, workers end
  end
  return chosen
end

local function data_keys(id)
  return {key('job', id), key('request', id), key('result', id), get(id, 'idempotency') or nil}
end

local function finish(id, status)
  local owner, webhook = get(id, 'owner', 'webhook_url')
  local expires = now + retention
  move(id, status)
  set(id, 'finished_at', now, 'expires_at', expires)
  for _, name in ipairs(data_keys(id)) do redis.call('PEXPIREAT', name, expires) end
  redis.call('ZADD', key('expiries'), expires, table.concat({id, status, owner}, ' '))
  if webhook then redis.call('ZADD', key('webhooks'), now, id) end
  count('jobs_finished:' .. status)
end

-- Take a job out of every index.
local function forget(id, status, owner)
  leave_status(id, status, owner)
  redis.call('ZREM', key('list', 'all', owner), id)
  redis.call('ZREM', key('expiries'), table.concat({id, status, owner}, ' '))
  redis.call('ZREM', key('webhooks'), id)
end
