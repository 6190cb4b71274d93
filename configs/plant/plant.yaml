# This plant and its exports are generated, by `python -m benchmarks.plant_files`.
name: Generated plant
currency: USD
files:
  orders: {path: IW39.csv, types: {PM01: failed, PM02: planned, PM03: ignored}}
  movements: {path: MB51.csv}
  items: {path: MM60.csv}
  assets: {path: IH08.csv}
  bom: {path: IH01.csv}
  purchases: {path: ME2M.csv}
  tasks: {path: IP24.csv}
lost_production: {A: 400/h, B: 100/h, C: 10/h}
spares: {order_cost: 60, holding_rate: 20%/year, reorder_when: below}
crew: 20 h/week
