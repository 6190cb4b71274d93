# A plan straight from a work-order log. The log is generated, and the costs are made up.
name: Mechanical seal
time_unit: month
currency: USD
horizon: 1 year
units: 16

lifetime:
  records: records/work-orders.csv                        # relative to this file
  part: Mechanical seal
  as_of: 2025-06-30                                       # the date of the export
  status: {ZM01: failed, ZM02: planned, ZM03: ignored}    # this site's order types
  estimate: bayes                                         # allow for the doubt in the fit

costs: {preventive: 900, corrective: 6500}  # the log's 2,500 for a failure, and lost production
downtime: {preventive: 3 h, corrective: 14 h}
intervals: {from: 4, to: 18, step: 1}
current_interval: 18
prefer: cost

spares:
  unit_price: 380
  order_cost: 120
  holding_rate: 20%/year
  lead_time: 6 weeks
  stockout_cost: 900/day                    # while a pump waits for a seal
