local id, token, progress = arguments()
if not holds_lease(id, token) then return false end
if progress ~= '' then set(id, 'progress', progress) end
redis.call('HINCRBY', key('job', id), 'attempts', -1)
enqueue(id, 'RPUSH')
count('job_retries:handed_back')
return true
