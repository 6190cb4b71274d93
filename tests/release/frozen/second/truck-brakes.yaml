# A life in kilometres, with a lead time in weeks. The figures are invented.
name: Brake pads
time_unit: km
usage: 250 km/day
currency: USD
horizon: 1 year
units: 30

lifetime: {distribution: weibull, shape: 3, mean: 60000}
costs: {preventive: 400, corrective: 2500}
prefer: cost

spares: {unit_price: 300, order_cost: 80, holding_rate: 25%/year, lead_time: 3 weeks, stockout_cost: 500/day}
