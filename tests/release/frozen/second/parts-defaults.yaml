# The values of the empty cells in parts.csv. Both files are generated samples.
time_unit: week
currency: USD
horizon: 1 year
lifetime: {distribution: weibull}
intervals: {from: 4, to: 104, step: 4}    # the plant stops every four weeks
spares:
  order_cost: 120
  holding_rate: 20%/year                  # of each part's price
  order_ahead: true                       # planned spares are ordered for their date
# A row with a stock-out cost is stocked by cost; the others to a service level of 95%.
