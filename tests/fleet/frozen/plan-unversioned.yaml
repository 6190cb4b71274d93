spares:
  seal: {reorder_point: 1, order_quantity: 3}
assets:
  south: {expedite: 1, quality: 0, triggers: [3 weeks]}
  north: {expedite: 0, quality: 1, triggers: [null]}
