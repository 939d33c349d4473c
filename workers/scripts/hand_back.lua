local id, token, progress = arguments()
if not holds_lease(id, token) then return false end
hand_back(id, progress, 'handed_back')
return true
