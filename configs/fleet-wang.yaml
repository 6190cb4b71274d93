# The system of Wang and Djurdjanovic (2018): Tables A1 to A4 and A7.
# docs/fleet-paper.md says where it departs from the printed tables, and why.
name: Twenty assets of Wang and Djurdjanovic (2018)
time_unit: day
horizon: 5 years
replenishment_lead_time: 3

maintenance:
  preventive:
    cost: {fixed: 200, per_quality: 800}
    time: {fixed: 0.4, per_quality: 0.1}
  corrective:
    cost: 1000
    time: 0.5
  expedite_cost: 500
  emergency_cost: 120       # assumed: Table A1 prints 0, but Table A6 adds up only at 120
  worst_life_fraction: 0.3  # assumed: the paper gives no value

options:
  reorder_point: {from: -1, to: 20, step: 1}
  order_quantity: {from: 1, to: 3, step: 1}
  expedite: {from: 0, to: 2, step: 0.5}
  quality: {from: 0, to: 1, step: 0.5}

# Triggers run 2.5 standard deviations either side of the figure that Table A3 calls the mean.
spares:
  SP1: &spare
    lifetime: {distribution: weibull, shape: 3, scale: 80}
    triggers: {from: 4.88, to: 134.88, step: 13}
    holding_rate: 10
    order_cost: 120
  SP2:
    <<: *spare
    lifetime: {distribution: weibull, shape: 4, scale: 100}
    triggers: {from: 29.435, to: 156.685, step: 12.725}
  SP3:
    <<: *spare
    lifetime: {distribution: weibull, shape: 3.5, scale: 65}
    triggers: {from: 12.715, to: 105.365, step: 9.265}
  SP4:
    <<: *spare
    lifetime: {distribution: weibull, shape: 3.5, scale: 70}
    triggers: {from: 13.705, to: 113.455, step: 9.975}
  SP5:
    <<: *spare
    lifetime: {distribution: weibull, shape: 2.7, scale: 65}
    triggers: {from: 8.5, to: 112.585, step: 11.565}

# Ten assets near the maintenance centre, and ten of the same builds twice as far away.
assets:
  A1: &near
    parts: [SP1, SP2, SP3, SP4]
    downtime_cost: 400
    lead_time: {distribution: weibull, shape: 5, scale: 1.1}
    emergency_lead_time: 3
  A2: {<<: *near, parts: [SP1, SP2, SP4]}
  A3: {<<: *near, parts: [SP1, SP3]}
  A4: {<<: *near, parts: [SP1, SP4]}
  A5: {<<: *near, parts: [SP1, SP3, SP4]}
  A6: {<<: *near, parts: [SP1, SP4, SP5]}
  A7: {<<: *near, parts: [SP1, SP5]}
  A8: {<<: *near, parts: [SP1, SP2, SP3]}
  A9: {<<: *near, parts: [SP2, SP3]}
  A10: {<<: *near, parts: [SP2, SP5]}
  A11: &far
    parts: [SP1, SP2, SP3, SP4]
    downtime_cost: 800
    lead_time: {distribution: weibull, shape: 5, scale: 2.2}
    emergency_lead_time: 3
  A12: {<<: *far, parts: [SP1, SP2, SP4]}
  A13: {<<: *far, parts: [SP1, SP3]}
  A14: {<<: *far, parts: [SP1, SP4]}
  A15: {<<: *far, parts: [SP1, SP3, SP4]}
  A16: {<<: *far, parts: [SP1, SP4, SP5]}
  A17: {<<: *far, parts: [SP1, SP5]}
  A18: {<<: *far, parts: [SP1, SP2, SP3]}
  A19: {<<: *far, parts: [SP2, SP3]}
  A20: {<<: *far, parts: [SP2, SP5]}

# F1 to F6 of Table A7.
study:
  factors:
    dispersion: {low: 1, high: 5, scales: [replenishment_lead_time, emergency_lead_time]}
    holding: {low: 0.2, high: 5, scales: [holding_rate]}
    ordering: {low: 1, high: 5, scales: [order_cost, order_cost_per_extra]}
    quality: {low: 0.2, high: 5, scales: [preventive.cost.per_quality]}
    downtime: {low: 0.2, high: 5, scales: [downtime_cost]}
    expediting: {low: 0.2, high: 5, scales: [expedite_cost]}
