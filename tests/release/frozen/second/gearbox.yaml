# A dear part that fails at random: is a spare worth keeping? The figures are invented.
name: Main gearbox
time_unit: year
currency: USD
horizon: 1 year
units: 2

lifetime: {distribution: exponential, mean: 25}
policy: run_to_failure
costs: {corrective: 300000}

spares:
  unit_price: 200000
  order_cost: 500
  holding_rate: 20%/year
  lead_time: 9 months
  stockout_cost: 2000000/year
