-- Orders with fresh ids over 1,000 customers. Arguments: a template for the body, and a prefix for the ids.
local template, prefix
local sent = 0

function init(arguments)
  template, prefix = arguments[1], arguments[2]
end

function request()
  sent = sent + 1
  return wrk.format("POST", nil, nil, string.format(template, "c" .. sent % 1000, prefix .. sent))
end
