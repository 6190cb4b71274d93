# Invented figures. The files beside this one were generated from it by maintplan 1.0.0.
name: Two pumps
time_unit: day
currency: EUR
horizon: 400
replenishment_lead_time: 10
maintenance:
  preventive: {cost: {fixed: 100, per_quality: 250}, time: 0.2}
  corrective: {cost: 900, time: 1}
  worst_life_fraction: 0.8
  emergency_cost: 150
  expedite_cost: 200
options: {reorder_point: [-1, 0, 1], order_quantity: [1, 3], expedite: [0, 1], quality: [0, 1]}
spares:
  seal:
    lifetime: {distribution: weibull, shape: 3, scale: 60}
    triggers: [20, 35, null]
    holding_rate: 2
    order_cost: 120
assets:
  north: {parts: [seal], downtime_cost: 200, lead_time: 1, emergency_lead_time: 6}
  south:
    parts: [seal]
    downtime_cost: 900
    lead_time: {distribution: gamma, shape: 4, scale: 0.5}
    emergency_lead_time: 6
study:
  factors:
    holding: {low: 0.5, high: 4, scales: [holding_rate]}
    downtime: {low: 0.5, high: 2, scales: [downtime_cost]}
