local values = redis.call('HGETALL', key('metrics'))
local function size(name) return redis.call('ZCARD', key(name)) end
local oldest = now
for format = 1, FORMAT do
  for _, id in ipairs(oldest_queued(format, 1)) do
    oldest = math.min(oldest, redis.call('ZSCORE', key('queued'), id) % BAND)
  end
end
local used, allowed = memory()
for name, value in pairs({
  jobs_queued = size('queued'),
  jobs_running = size('leases'),
  jobs_finished_stored = size('expiries'),
  webhooks_pending = size('webhooks'),
  oldest_queued_seconds = (now - oldest) / 1000,
  workers = live_workers(),
  store_used_bytes = used,
  store_limit_bytes = allowed,
}) do
  values[#values + 1] = name
  values[#values + 1] = tostring(value)
end
return {values, BUCKETS}
