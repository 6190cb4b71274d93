# A part that fails at random but gives warning. The figures are invented.
name: Fan bearing
time_unit: week
currency: USD
horizon: 1 year
units: 16

lifetime: {distribution: exponential, mean: 4 years}
policy: inspection
costs: {preventive: 900, corrective: 14000}
inspection:
  cost: 40               # one vibration reading
  warning_time: 8 weeks  # from the first sign to failure: the P-F interval
  detection: 0.9         # the chance that a reading finds the defect
prefer: cost

spares: {unit_price: 300, order_cost: 80, holding_rate: 20%/year, lead_time: 2 weeks}
