local id, outcome, delay = arguments()
count('webhook_attempts:' .. outcome)
if outcome == 'failed' and get(id, 'status') then
  redis.call('HINCRBY', key('job', id), 'webhook_failures', 1)
  redis.call('ZADD', key('webhooks'), 'XX', now + delay, id)
else
  redis.call('ZREM', key('webhooks'), id)
end
