# A plan whose lifetime is fitted to failure records. The records and the costs are made up.
name: Pump seal
time_unit: month
currency: USD
horizon: 1 year
units: 12

lifetime:
  records: records/export.csv     # relative to this file
  part: Pump seal
  as_of: 2025-06-30               # the date of the export, for seals still in service
  status: {worn through: failed}  # a word of this plant's own
  estimate: bayes                 # allow for the doubt in a fit to few failures

costs: {preventive: 900, corrective: 5200}
downtime: {preventive: 3 h, corrective: 14 h}
intervals: {from: 4, to: 18, step: 1}
current_interval: 18
prefer: cost

spares:
  order_cost: 120
  holding_rate: 20%/year
  unit_price: 380
