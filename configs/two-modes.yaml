# A part that suffers both random damage and wear. The records are a generated sample.
name: Control valve
time_unit: day
currency: USD
horizon: 1 year
units: 40
lifetime: {records: records/valves.csv, by_mode: true, estimate: bayes}
costs: {preventive: 300, corrective: 1800}
spares: {order_cost: 60, holding_rate: 20%/year, unit_price: 180, lead_time: 3 weeks}
prefer: cost
