# How often would the captured viewers be refused a channel if multicast were held to 2.5 Mbit/s?
model: multicast
links:
  access: {capacity: 2.5Mbit/s}
channels: ${capture.multicast.channels}
populations:
  viewers: {link: access, request_rate: ${capture.multicast.request_rate}}
