"""Inventory cost, order quantity and reorder point."""
