"""Futures on the Top 40 index."""

from instruments.index_futures.future import IndexFuture

__all__ = ["IndexFuture"]
