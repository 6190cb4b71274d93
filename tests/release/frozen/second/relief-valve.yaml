# A protective part, whose failure shows only in a test. The figures are invented.
name: Relief valve
time_unit: week
currency: USD
horizon: 1 year
units: 30

lifetime: {distribution: exponential, mean: 20 years}
policy: failure_finding
costs: {corrective: 1500}
inspection: {cost: 120}
limits: {availability: {min: 0.99}}   # or price it: inspection.undetected_cost
prefer: cost

spares: {unit_price: 700, order_cost: 80, holding_rate: 20%/year, lead_time: 4 weeks}
