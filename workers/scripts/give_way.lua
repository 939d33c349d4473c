-- A job whose turn is over offers its worker. It is handed back if another job has a better right to it.
-- `workers/turn.py` explains the durations.
local id, token, progress, lasted, spent, wasted, patience = arguments()
lasted, wasted, patience = tonumber(lasted), tonumber(wasted), tonumber(patience)
if not holds_lease(id, token) or get(id, 'stop') then return false end

-- A worker that has just become free is about to take the next job. If it has died, we wait no longer.
if now - (redis.call('GET', key('freed_at')) or 0) < lease / 3 then return false end

local owner, claimed_at, most_wasted = get(id, 'owner', 'claimed_at', 'wasted')
local own_workers = workers_of(owner)
most_wasted = tonumber(most_wasted or 0)

local function can_wait(other) return now - get(other, 'queued_at') < patience end

local function time_had(other)
  local other_spent, other_wasted = get(other, 'spent', 'wasted')
  return (other_spent or 0) + (other_wasted or 0)
end

-- The first key in the line that has fewer workers than this job's. Where the two would only change places,
-- this job first runs for as long as the other has, so that long jobs take ever longer turns.
local function key_with_better_right()
  for _, other_owner in ipairs(line()) do
    local lead = own_workers - workers_of(other_owner)
    local other = lead > 0 and first_job(other_owner)
    if other and not can_wait(other) and (lead > 1 or lasted >= time_had(other)) then return other_owner end
  end
end

local stopped = first_stopped_job()
local for_stopped = stopped and not can_wait(stopped)
local favoured = not for_stopped and key_with_better_right()
if not (for_stopped or favoured) then return false end

local oldest_of_its_key = true
for _, other in ipairs(running_jobs()) do
  local other_owner, other_claimed_at = get(other, 'owner', 'claimed_at')
  -- It is for the keys with the most workers to give one up.
  if other_owner and workers_of(other_owner) > own_workers then return false end
  if other_owner == owner and tonumber(other_claimed_at) < tonumber(claimed_at) then oldest_of_its_key = false end
end
-- Work that cannot be resumed must still end. So one job of each key gets twice the time that it has ever wasted.
if oldest_of_its_key and lasted < 2 * most_wasted then return false end

set(id, 'spent', spent, 'wasted', math.max(most_wasted, wasted))
hand_back(id, progress, 'gave_way')
go_to_end_of_line(owner)
if favoured then redis.call('ZADD', key('line'), 0, favoured) end
redis.call('SET', key('freed_at'), now)
return true
