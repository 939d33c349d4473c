local id, token, progress = arguments()
if not holds_lease(id, token) then return 'lost' end
redis.call('ZADD', key('leases'), now + lease, id)
if progress ~= '' then set(id, 'progress', progress) end
return get(id, 'stop') and 'stop' or 'held'
