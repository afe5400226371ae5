-- Hands the payload of floodlab's 802.15.4 frames to Wireshark's protobuf dissector, which reads sync.proto.
local DISPATCH = 0x3f
local floodlab = Proto("floodlab", "floodlab time synchronisation")
local protobuf = Dissector.get("protobuf")

floodlab:register_heuristic("wpan", function(payload, pinfo, tree)
  if payload:len() < 2 or payload(0, 1):uint() ~= DISPATCH then return false end
  tree:add(floodlab, payload(0, 1))
  pinfo.private["pb_msg_type"] = "message,floodlab.Sync"
  protobuf:call(payload(1):tvb(), pinfo, tree)
  pinfo.cols.protocol = "floodlab"
  return true
end)
