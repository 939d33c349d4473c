-- Not marked read-only, so Redis refuses it whenever it would refuse a write.
return true
