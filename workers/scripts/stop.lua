local id, caller = arguments()
local status, owner, stopping, progress = get(id, 'status', 'owner', 'stop', 'progress')
-- A job that has run is owed the result of its best order, even if it has been queued again since.
local cancel = owner == caller and status == 'queued' and not stopping and not progress
if cancel then
  redis.call('LREM', QUEUE, 0, message(id))
  finish(id, 'cancelled')
elseif owner == caller and (status == 'running' or status == 'queued') then
  set(id, 'stop', 1)
  if status == 'queued' then join_line(id) end
end
return {cancel, record(id)}
