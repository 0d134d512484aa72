"""Estimate a model's parameters from market data."""
