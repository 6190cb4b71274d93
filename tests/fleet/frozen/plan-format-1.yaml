# A fleet plan, for `maintplan fleet simulate CONFIG --plan FILE`.
# A reorder point of -1 never stocks the spare. A null trigger runs the part to failure.
format_version: 1
time_unit: day
spares:
  seal: {reorder_point: 1, order_quantity: 3}
assets:
  north:
    parts: [seal]
    expedite: 0.0
    quality: 1.0
    triggers: [null]
  south:
    parts: [seal]
    expedite: 1.0
    quality: 0.0
    triggers: [21.0]
