local id, token, status, outcome, progress = arguments()
if not holds_lease(id, token) then
  -- True if this very call went through before and only its answer was lost.
  return get(id, 'token') == token
end
if status == 'succeeded' then
  redis.call('SET', key('result', id), outcome)
  set(id, 'progress', progress)
else
  set(id, 'error', outcome)
end
observe('job_run_seconds', now - get(id, 'claimed_at'))
finish(id, status)
redis.call('SET', key('freed_at'), now)
return true
