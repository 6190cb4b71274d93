# One part. The figures are invented: put in your own, then run `maintplan solve`.
# Only `lifetime` and `costs` are always needed; `solve` also needs `horizon` and `spares`.
name: Pump seal
time_unit: week          # hour, day, week, month, year, or a label such as km
# usage: 16 h/day        # if time_unit counts running hours or km
currency: USD
horizon: 1 year          # a duration is a number in time_unit, or "6 h", "2 weeks"
units: 24                # identical positions in service

# Also exponential, gamma, lognormal and loglogistic; or from data: {records: failures.csv}
lifetime: {distribution: weibull, shape: 3, scale: 60}
policy: age              # or block, minimal_repair, parallel, inspection, failure_finding, run_to_failure

# The whole cost of one event: the part, labour and lost production.
costs: {preventive: 1200, corrective: 9000}
downtime: {preventive: 4 h, corrective: 36 h}

# The intervals that you could really keep to. Left out, about ten are proposed.
intervals: {from: 12, to: 48, step: 4}
current_interval: 44     # today's practice, to show the saving
prefer: cost             # the cheapest plan that meets the goals, which may be to run to failure

spares:
  unit_price: 450
  order_cost: 250
  holding_rate: 20%/year # of the price
  lead_time: 3 weeks
  stockout_cost: 3000/day # for each position that waits; without it, give a service_level
  order_ahead: true      # planned spares are ordered for their date
  # budget: 30000        # for the spares used over the horizon
  # min_order: 10
  # pack_size: 5
  # reorder_when: below  # for SAP and Odoo, which order only below the min

# Goals are optional, and come before cost. `limits` exclude candidates outright.
# goals: {reliability: 0.9, availability: 0.998}
# priorities: [[reliability], [availability]]   # a lower level only breaks the ties of the one above
# limits: {reliability: {min: 0.8}}
