"""Many runs at once: on local processes or a Dask cluster, and resumable."""

from zarsim.batch.batch import Batch, check_size
from zarsim.batch.parcel import Parcel
from zarsim.batch.work import Answer, Work

__all__ = ["Answer", "Batch", "Parcel", "Work", "check_size"]
