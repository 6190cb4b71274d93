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
    quality: 0.0
    triggers: [20.0]
  south:
    parts: [seal]
    expedite: 1.0
    quality: 0.0
    triggers: [20.0]
study_run:
  fingerprint: 3b1a27ebbdaf13803ab2e2826a396fc611bf9012bbde19a4acbb42b98a795319
  maintplan: 1.0.0
  levels: {holding: low, downtime: low}
  cost_rate: {mean: 30.286165694148792, se: 0.13534944669281002}
  uptime: {mean: 0.9840436300489469, se: 9.070031964195987e-05}
