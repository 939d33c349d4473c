-- The entry stays, postponed, so that it falls due again if this worker dies while delivering.
local hold = arguments()
for _, id in ipairs(due('webhooks', 100)) do
  local url, format, failures, request_id = get(id, 'webhook_url', 'format', 'webhook_failures', 'request_id')
  if not url then
    redis.call('ZREM', key('webhooks'), id)
  elseif tonumber(format) <= FORMAT then
    redis.call('ZADD', key('webhooks'), now + hold, id)
    return {record(id), url, failures or 0, request_id}
  end
end
return false
