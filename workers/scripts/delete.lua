local id, caller = arguments()
local status, owner, finished = get(id, 'status', 'owner', 'finished_at')
if owner ~= caller then return false end
if status == 'queued' then redis.call('LREM', QUEUE, 0, message(id)) end
if not finished then count('jobs_finished:deleted') end
forget(id, status, owner)
redis.call('UNLINK', unpack(data_keys(id)))
return true
