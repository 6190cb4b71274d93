# What the rows of parts-pumps.csv share. The log is generated, and the costs are made up.
time_unit: month
currency: USD
horizon: 1 year
units: 16

lifetime:                                   # each row is fitted to the orders of its name
  records: records/work-orders.csv
  as_of: 2025-06-30
  status: {ZM01: failed, ZM02: planned, ZM03: ignored}
  estimate: bayes                           # the parts learn from one another

downtime: {preventive: 3 h, corrective: 14 h}
spares: {order_cost: 120, holding_rate: 20%/year, stockout_cost: 900/day}
