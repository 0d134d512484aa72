"""Many runs at once: on local processes or a Dask cluster, and resumable."""

from zarsim.batch.batch import Batch as Batch
from zarsim.batch.batch import check_size as check_size
from zarsim.batch.parcel import Parcel as Parcel
from zarsim.batch.work import Answer as Answer
