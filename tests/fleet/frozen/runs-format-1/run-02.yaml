# A fleet plan, for `maintplan fleet simulate CONFIG --plan FILE`.
# A reorder point of -1 never stocks the spare. A null trigger runs the part to failure.
format_version: 1
time_unit: day
spares:
  seal: {reorder_point: 0, order_quantity: 1}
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
  levels: {holding: high, downtime: low}
  cost_rate: {mean: 41.83786499699891, se: 0.1757250766913582}
  uptime: {mean: 0.9773258865120762, se: 0.000182839681129347}
