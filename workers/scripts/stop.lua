local id, caller = arguments()
local status, owner, stopping = get(id, 'status', 'owner', 'stop')
-- A job that was stopped while it ran is owed its best order, even if it has been queued again since.
local cancel = owner == caller and status == 'queued' and not stopping
if cancel then
  redis.call('LREM', QUEUE, 0, message(id))
  finish(id, 'cancelled')
elseif owner == caller and status == 'running' then
  set(id, 'stop', 1)
end
return {cancel, record(id)}
